// Command process times the polyq command from file to file: beside PostGIS and GeoPandas, on ever more
// parcels, and from an index file. It needs about 10 GB of temporary files, and Debian's packages time, postgis,
// postgresql-15-postgis-3 and python3-geopandas.
package main

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

var (
	python = flag.String("python", "/usr/bin/python3", "a Python that has GeoPandas, and for the table work DuckDB")
	most   = flag.Int("parcels", 10_000_000, "the most parcels")
	only   = flag.String("run", "", "print only the tables that match this `regexp`: peers, tables, duckdb, partitions, verbs, streaming, index")
	folder string
)

func main() {
	flag.Parse()
	folder = workload.Must(os.MkdirTemp("", "polyq"))
	defer os.RemoveAll(folder)
	for _, pkg := range []string{"cmd/polyq", "internal/testkit/landscape/generate"} {
		build := exec.Command("go", "build", "-o", folder, "./"+pkg)
		build.Dir = testenv.Root()
		workload.Check(build.Run())
	}
	wanted := workload.Must(regexp.Compile(*only)).MatchString
	if wanted("peers") {
		besidePeers()
	}
	if wanted("tables") && *tables != "" {
		onLargeTables()
	}
	if wanted("duckdb") && *tables != "" {
		besideDuckDB()
	}
	if wanted("partitions") && *only != "" { // it needs a Python that has DuckDB
		onPartitions()
	}
	if wanted("verbs") && workload.HaveReal() {
		everyVerb()
	}
	if wanted("streaming") {
		growing()
	}
	if wanted("index") {
		fromAnIndex(min(*most, 1_000_000))
	}
}

func path(elem ...string) string { return filepath.Join(folder, filepath.Join(elem...)) }

// run returns a program's seconds, its peak resident megabytes and a digest of its output.
func run(program string, args ...string) (seconds, megabytes float64, digest string) {
	cmd, hash := exec.Command("time", append([]string{"-f", "%M", "-o", path("peak"), program}, args...)...), sha256.New()
	var messages strings.Builder
	cmd.Stdout, cmd.Stderr = hash, &messages
	seconds = workload.Time(func() {
		if err := cmd.Run(); err != nil {
			log.Panicf("%v: %v\n%s", cmd, err, messages.String())
		}
	})
	kilobytes := workload.Must(strconv.ParseFloat(strings.TrimSpace(string(workload.Must(os.ReadFile(path("peak"))))), 64))
	return seconds, kilobytes / 1024, string(hash.Sum(nil))
}

func timed(program string, args ...string) (seconds, megabytes float64) {
	medians := workload.AtLeast(1, func() []float64 {
		seconds, megabytes, _ := run(program, args...)
		return []float64{seconds, megabytes}
	})
	return medians[0], medians[1]
}

// generated returns a file of a generated landscape.
func generated(parcels int, layer string) string {
	file := path(strconv.Itoa(parcels), layer+".shp")
	if _, err := os.Stat(file); err != nil {
		workload.Check(os.MkdirAll(filepath.Dir(file), 0o700))
		run(path("generate"), "-parcels", strconv.Itoa(parcels), "-resolution", "1200", "-format", "shp", "-folder", filepath.Dir(file))
	}
	return file
}

func growing() {
	workload.Header("parcels", "join --pairs, s", "peak MB", "overlay to a GeoJSON sequence, s", "peak MB")
	for n := 10_000; n <= *most; n *= 10 {
		parcels, bands := generated(n, "parcels"), generated(n, "bands")
		joining, joinMemory, pairs := run(path("polyq"), "join", parcels, bands, "--pairs")
		cutting, cutMemory := timed(path("polyq"), "overlay", parcels, bands, "--format", "geojsonseq", "-o", os.DevNull)
		if pairs != pairsInMemory(parcels, bands) {
			log.Panicf("%d parcels: the command's pairs are not those of a join in memory", n)
		}
		workload.Row(strconv.Itoa(n), fmt.Sprintf("%.2f", joining), fmt.Sprintf("%.0f", joinMemory), fmt.Sprintf("%.2f", cutting), fmt.Sprintf("%.0f", cutMemory))
	}
}

func layerOf(file string) *processor.Layer {
	return workload.Must(processor.New(workload.Must(loaders.Read(file, loaders.SkipAttributes())).Geometries, processor.Invalid(processor.Trust)))
}

func pairsInMemory(left, right string) (digest string) {
	hash := sha256.New()
	fmt.Fprintln(hash, "left,right")
	for pair, err := range processor.Join(context.Background(), layerOf(left), layerOf(right), processor.Intersects) {
		fmt.Fprintf(hash, "%d,%d\n", workload.Must(pair.Left, err), pair.Right)
	}
	return string(hash.Sum(nil))
}

func fromAnIndex(n int) {
	parcels, index := generated(n, "parcels"), path("parcels.polyq")
	building, _, _ := run(path("polyq"), "index", parcels, "-o", index)
	workload.Header(fmt.Sprintf("%d parcels", n), "shapefile", "index file")
	size := func(file string) string { return fmt.Sprintf("%d", workload.Must(os.Stat(file)).Size()>>20) }
	workload.Row("size, MB", size(parcels)+" and "+size(strings.TrimSuffix(parcels, "shp")+"dbf"), fmt.Sprintf("%s, made in %.1f s", size(index), building))
	var times, peaks []string
	for _, file := range []string{parcels, index} {
		seconds, megabytes := timed(path("polyq"), "query", file, "--point", "505000,6205000")
		times, peaks = append(times, workload.Millis(seconds)), append(peaks, fmt.Sprintf("%.0f", megabytes))
	}
	workload.Row("polyq query --point, whole process, ms", times[0], times[1])
	workload.Row("its peak MB", peaks[0], peaks[1])

	file := workload.Must(indexfile.Open(index))
	defer file.Close()
	layers := []*processor.Layer{layerOf(parcels), file.Layer}
	runtime.GOMAXPROCS(1)
	for _, pad := range []float64{0, 10} {
		for _, layer := range layers {
			ask(layer, pad) // until all is built, or checked
		}
		seconds := workload.Medians(func() []float64 {
			return []float64{workload.Time(func() { ask(layers[0], pad) }), workload.Time(func() { ask(layers[1], pad) })}
		})
		workload.Row(map[bool]string{true: "1M warm points, ms", false: "1M warm windows, ms"}[pad == 0], workload.Millis(seconds[0]), workload.Millis(seconds[1]))
	}
}

// ask puts a million points to a layer, or windows around them.
func ask(layer *processor.Layer, pad float64) {
	random, square := rand.New(rand.NewPCG(1, 1)), geom.BoxOf(landscape.Landscape{}.Bound())
	for range 1_000_000 {
		if p := workload.PointIn(random, square).Orb(); pad == 0 {
			for _, err := range layer.Point(p) {
				workload.Check(err)
			}
		} else {
			for _, err := range layer.Window(orb.Bound{Min: p, Max: p}.Pad(pad)) {
				workload.Check(err)
			}
		}
	}
}
