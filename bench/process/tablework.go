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
	trips, output := filepath.Join(*tables, "trips.parquet"), path("out.parquet")
	duckDB := func(step string, job ...string) (megabytes float64) {
		_, megabytes, _ = run(*python, append([]string{"-c", duckDBScript, step, trips, folder}, job...)...)
		return megabytes
	}
	duckDB("customers")

	workload.Header("job", "polyq, s", "peak MB", "DuckDB, s", "peak MB", "polyq's time over DuckDB's")
	for _, job := range []tableJob{
		{name: "computed_field", args: []string{"convert", trips, "--add", "tip_share = tip / fare"}},
		{name: "join_by_key", args: []string{"join", trips, path("customers.parquet"), "--on", "customer=account"}},
		{name: "join_by_key_trips_right", args: []string{"join", path("customers.parquet"), trips, "--on", "account=customer"}},
		{name: "top_ten", args: []string{"convert", trips, "--sort", "total desc, trip", "--limit", "10"}},
	} {
		ours := workload.AtLeast(1, func() []float64 { return runAfresh(output, path("polyq"), append(job.args, "-o", output)...) })
		theirs := workload.AtLeast(1, func() []float64 {
			megabytes := duckDB("run", job.name)
			noted := strings.TrimSpace(string(workload.Must(os.ReadFile(path("seconds")))))
			return []float64{workload.Must(strconv.ParseFloat(noted, 64)), megabytes}
		})
		duckDB("compare")
		workload.Row(job.name, fmt.Sprintf("%.2f", ours[0]), fmt.Sprintf("%.0f", ours[1]),
			fmt.Sprintf("%.2f", theirs[0]), fmt.Sprintf("%.0f", theirs[1]), fmt.Sprintf("%.2f", ours[0]/theirs[0]))
	}
}
