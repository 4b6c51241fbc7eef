package main

import (
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

var tables = flag.String("tables", "", "the `folder` that shared/data/large/tables has written; without it, those jobs are not run")

// A tableJob is one on the large tables. Its name is that which the script of the peers has for it.
type tableJob struct {
	name, output string
	args         []string
}

var tableJobs = []tableJob{
	{"filter_trips", "out.parquet", []string{"convert", "trips.parquet", "--where", "tip > 15"}},
	{"tag_trips", "out.parquet", []string{"join", "trips.parquet", "zones.parquet", "--predicate", "within"}},
	{"near_buildings", "out.csv", []string{"summarize", "buildings.parquet", "trips.parquet", "--predicate", "dwithin", "--distance", "0.0045", "--planar", "--no-geometry"}},
	{"zone_totals", "out.csv", []string{"summarize", "zones.parquet", "trips.parquet", "--agg", "mean(distance_km),sum(fare)", "--no-geometry"}},
}

// onLargeTables times each job in polyq and in its peer, both on every core.
func onLargeTables() {
	workload.Header("job", "polyq, s", "peak MB", "GeoPandas, s", "peak MB", "ratio")
	for _, job := range tableJobs {
		args := []string{"-o", path(job.output)}
		for _, arg := range job.args {
			if strings.HasSuffix(arg, ".parquet") {
				arg = filepath.Join(*tables, arg)
			}
			args = append(args, arg)
		}
		ours, ourMemory := timed(path("polyq"), args...)
		theirs, theirMemory, _ := run(*python, testenv.Root("..", "shared", "data", "large", "peers"), job.name, *tables, folder)
		workload.Row(job.name, fmt.Sprintf("%.2f", ours), fmt.Sprintf("%.0f", ourMemory),
			fmt.Sprintf("%.1f", theirs), fmt.Sprintf("%.0f", theirMemory), fmt.Sprintf("%.1fx", theirs/ours))
	}
}
