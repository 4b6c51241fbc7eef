package main

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/polyq/polyq/bench/internal/workload"
)

//go:embed tablework.py
var duckDBScript string

// besideDuckDB times the table work on the trips, from Parquet to Parquet, and checks that the answers are equal. The time
// of polyq is that of its whole process. DuckDB's leaves out the start of Python.
func besideDuckDB() {
	trips := filepath.Join(*tables, "trips.parquet")
	duckDB := func(step string, job ...string) (megabytes float64) {
		_, megabytes, _ = run(*python, append([]string{"-c", duckDBScript, step, trips, folder}, job...)...)
		return megabytes
	}
	duckDB("customers")

	duckDBHeader()
	for _, job := range []tableJob{
		{name: "computed_field", args: []string{"convert", trips, "--add", "tip_share = tip / fare"}},
		{name: "join_by_key", args: []string{"join", trips, path("customers.parquet"), "--on", "customer=account"}},
		{name: "join_by_key_trips_right", args: []string{"join", path("customers.parquet"), trips, "--on", "account=customer"}},
		{name: "top_ten", args: []string{"convert", trips, "--sort", "total desc, trip", "--limit", "10"}},
	} {
		duckDBRow(job.name, job.args, func() float64 { return duckDB("run", job.name) })
		duckDB("compare")
	}
}

func duckDBHeader() {
	workload.Header("job", "polyq, s", "peak MB", "DuckDB, s", "peak MB", "polyq's time over DuckDB's")
}

// duckDBRow times polyq with some arguments, and a script that notes its own seconds and returns its peak.
func duckDBRow(name string, args []string, script func() (megabytes float64)) {
	output := path("out.parquet")
	ours := workload.AtLeast(1, func() []float64 { return runAfresh(output, path("polyq"), append(args, "-o", output)...) })
	theirs := workload.AtLeast(1, func() []float64 {
		megabytes := script()
		noted := strings.TrimSpace(string(workload.Must(os.ReadFile(path("seconds")))))
		return []float64{workload.Must(strconv.ParseFloat(noted, 64)), megabytes}
	})
	workload.Row(name, fmt.Sprintf("%.2f", ours[0]), fmt.Sprintf("%.0f", ours[1]),
		fmt.Sprintf("%.2f", theirs[0]), fmt.Sprintf("%.0f", theirs[1]), fmt.Sprintf("%.2f", ours[0]/theirs[0]))
}
