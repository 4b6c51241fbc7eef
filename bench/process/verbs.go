package main

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/polyq/polyq/bench/internal/workload"
)

// A verbJob is one verb on one layer. In its arguments and its script, IN.ext stands for the layer in a format, and
// OUT.ext for a new file.
type verbJob struct {
	name   string
	args   string
	script string // for GeoPandas as g, whose start is not timed
}

func verbJobs() []verbJob {
	jobs := []verbJob{
		{"info", "info IN.fgb --planar", "d = g.read_file('IN.fgb'); d.area.sum(), d.total_bounds, d.is_valid.sum()"},
		{"validate", "validate IN.fgb", "g.read_file('IN.fgb').is_valid_reason()"},
		{"reproject", "convert IN.fgb --crs EPSG:3857 -o OUT.fgb", "g.read_file('IN.fgb').to_crs(3857).to_file('OUT.fgb')"},
		{"draw", "draw IN.fgb -o OUT.svg", "g.read_file('IN.fgb').plot().figure.savefig('OUT.svg')"},
		{"dissolve", "dissolve IN.fgb -o OUT.fgb", "g.read_file('IN.fgb').dissolve().to_file('OUT.fgb')"},
	}
	for _, format := range verbFormats {
		read, write := "g.read_file('IN."+format+"')", "to_file('OUT."+format+"')"
		if format == "parquet" {
			read, write = "g.read_parquet('IN.parquet')", "to_parquet('OUT.parquet')"
		}
		jobs = append(jobs, verbJob{"copy ." + format, "convert IN." + format + " -o OUT." + format, read + "." + write})
	}
	return jobs
}

var verbFormats = []string{"shp", "geojson", "gpkg", "fgb", "parquet"}

// everyVerb times the verbs that have no program of their own, on a small layer and a large one.
func everyVerb() {
	layers := []string{workload.Path("counties"), workload.LargePath("communes")}
	for i, layer := range layers {
		for _, format := range verbFormats {
			run(path("polyq"), "convert", layer, "-o", path(fmt.Sprint("in", i, ".", format)))
		}
	}
	workload.Header("job", "counties: polyq, s", "GeoPandas", "communes: polyq, s", "GeoPandas")
	for _, job := range verbJobs() {
		cells := []string{job.name}
		for i := range layers {
			names := strings.NewReplacer("IN.", path(fmt.Sprint("in", i, ".")), "OUT.", path(fmt.Sprint("out", i, ".")))
			ours, _ := timed(path("polyq"), strings.Fields(names.Replace(job.args))...)
			theirs := inGeoPandas(names.Replace(job.script))
			cells = append(cells, fmt.Sprintf("%.3f", ours), fmt.Sprintf("%.2f (%.1fx)", theirs, theirs/ours))
		}
		workload.Row(cells...)
	}
}

// inGeoPandas returns the seconds that a statement takes, once everything has been imported.
func inGeoPandas(statement string) float64 {
	const prelude = "import time, pyogrio, pyarrow.parquet, matplotlib; matplotlib.use('svg'); import matplotlib.pyplot, geopandas as g\n"
	script := prelude + "began = time.perf_counter()\n" + statement + "\nprint(time.perf_counter() - began)"
	printed := workload.Must(exec.Command(*python, "-W", "ignore", "-c", script).Output())
	return workload.Must(strconv.ParseFloat(strings.TrimSpace(string(printed)), 64))
}
