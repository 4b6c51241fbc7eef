package main

import (
	"flag"
	"fmt"
	"os"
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
	{"nearest_building", "out.parquet", []string{"join", "trips.parquet", "buildings.parquet", "--nearest", "--planar", "--select", "trip,building", "--no-geometry"}},
	{copyJob, "out.gpkg", []string{"convert", "fields2018.gpkg"}},
	{"fields_buffer", "out.gpkg", []string{"buffer", "fields2018.gpkg", "--distance", "1"}},
	{"fields_dissolve", "out.gpkg", []string{"dissolve", "fields2018.gpkg", "--by", "crop"}},
	{"fields_intersection", "out.gpkg", []string{"overlay", "fields2018.gpkg", "fields2019.gpkg"}},
}

// copyJob is the one job whose peer is ogr2ogr, and not the script.
const copyJob = "fields_copy"

// peer returns the name of a job's peer, and its command.
func (job tableJob) peer() (name string, command []string) {
	if job.name == copyJob {
		ogr2ogr := filepath.Join(filepath.Dir(*python), "ogr2ogr")
		return "ogr2ogr", []string{ogr2ogr, path("peer.gpkg"), filepath.Join(*tables, "fields2018.gpkg")}
	}
	name = "GeoPandas"
	if strings.HasPrefix(job.name, "fields_") {
		name = "geofileops"
	}
	return name, []string{*python, testenv.Root("..", "shared", "data", "large", "peers"), job.name, *tables, folder}
}

// onLargeTables times each job in polyq and in its peer, both on every core.
func onLargeTables() {
	workload.Header("job", "polyq, s", "peak MB", "peer", "its s", "peak MB", "ratio")
	for _, job := range tableJobs {
		args := []string{"-o", path(job.output)}
		for _, arg := range job.args {
			if strings.HasSuffix(arg, ".parquet") || strings.HasSuffix(arg, ".gpkg") {
				arg = filepath.Join(*tables, arg)
			}
			args = append(args, arg)
		}
		ours := workload.AtLeast(1, func() []float64 { return runAfresh(path(job.output), path("polyq"), args...) })
		peer, command := job.peer()
		theirs := runAfresh(path("peer.gpkg"), command[0], command[1:]...)
		workload.Row(job.name, fmt.Sprintf("%.2f", ours[0]), fmt.Sprintf("%.0f", ours[1]),
			peer, fmt.Sprintf("%.1f", theirs[0]), fmt.Sprintf("%.0f", theirs[1]), fmt.Sprintf("%.1fx", theirs[0]/ours[0]))
	}
}

// runAfresh returns the seconds and the peak megabytes of a program. It first removes the program's output, since a
// GeoPackage that exists would be added to.
func runAfresh(output, program string, args ...string) []float64 {
	workload.Check(os.RemoveAll(output))
	seconds, megabytes, _ := run(program, args...)
	return []float64{seconds, megabytes}
}
