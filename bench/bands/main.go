// Command bands holds polyq's bands to those of gdal_contour -p, which must be on the PATH, and times them. GDAL makes both
// lines and polygons from a generated grid of heights; polyq gets only the lines, whole or worn like a printed sheet's.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/bands"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	_ "github.com/polyq/polyq/loaders/flatgeobuf"
)

func main() {
	folder := workload.Must(os.MkdirTemp("", "bands"))
	defer os.RemoveAll(folder)
	workload.Header("terrain", "lines", "vertices", "in GDAL's band", "undecided", "polyq, ms")
	for seed, cells := range []int{120, 300, 650} {
		compare(folder, landscape.Landscape{Seed: uint64(seed)}, cells)
	}
	fmt.Println("\nTimes are those of the processor, without reading or writing.")
}

func compare(folder string, land landscape.Landscape, cells int) {
	grid := writeGrid(folder, land, cells)
	var whole []landscape.Contour
	for _, f := range contour(grid, "-a", "ELEV") {
		whole = append(whole, landscape.Contour{Line: f.Geometry.(orb.LineString), Elev: int(f.Float("ELEV"))})
	}
	truth := contour(grid, "-p", "-amin", "low")
	for _, sheet := range []struct {
		name string
		wear landscape.Wear
	}{
		{"whole", landscape.Wear{}},
		{"ends up to 180 m short", landscape.Wear{Margin: 180}},
		{"and 200 m gaps every 2 km", landscape.Wear{Every: 2000, Gap: 200, Margin: 180}},
	} {
		var contours []bands.Contour
		vertices := 0
		for _, c := range land.Worn(whole, sheet.wear) {
			contours = append(contours, bands.Contour{Line: geom.AsPoints(c.Line), Height: float64(c.Elev)})
			vertices += len(c.Line)
		}
		options := bands.Options{Extent: geom.ShapeOf(land.Bound())}
		var result bands.Result
		seconds := workload.Medians(func() []float64 {
			return []float64{workload.CPUTime(func() { result = workload.Must(bands.Build(contours, options)) })}
		})
		right, undecided := areas(result.Bands, truth)
		percent := func(area float64) string { return fmt.Sprintf("%.2f%%", 100*area/options.Extent.Area()) }
		workload.Row(fmt.Sprintf("%d × %d", cells, cells), sheet.name, fmt.Sprint(vertices), percent(right), percent(undecided), workload.Millis(seconds[0]))
	}
}

// writeGrid saves the terrain as an Esri ASCII grid, and returns its path.
func writeGrid(folder string, land landscape.Landscape, cells int) string {
	var text bytes.Buffer
	fmt.Fprintf(&text, "ncols %d\nnrows %d\nxllcorner %d\nyllcorner %d\ncellsize %v\n", cells, cells, landscape.West, landscape.South, landscape.DefaultSide/float64(cells))
	for _, height := range land.Heights(cells - 1) {
		fmt.Fprintf(&text, "%.2f\n", height)
	}
	path := filepath.Join(folder, "heights.asc")
	workload.Check(os.WriteFile(path, text.Bytes(), 0o600))
	return path
}

// contour returns what gdal_contour makes of a grid.
func contour(grid string, flags ...string) (features []polyq.Feature) {
	path := grid + ".fgb"
	defer os.Remove(path)
	if said, err := exec.Command("gdal_contour", append(flags, "-q", "-i", fmt.Sprint(landscape.Step), grid, path)...).CombinedOutput(); err != nil {
		log.Panicf("gdal_contour: %v\n%s", err, said)
	}
	layer := workload.Must(polyq.Open(path))
	defer layer.Close()
	for f, err := range layer.Features(context.Background()) {
		workload.Check(err)
		features = append(features, f)
	}
	return features
}

// areas returns the area that is in the band that GDAL gives it, and the area that is in none.
func areas(made []bands.Band, truth []polyq.Feature) (right, undecided float64) {
	byFloor := map[float64]*geom.Shape{}
	for _, f := range truth {
		byFloor[max(landscape.Step*math.Floor(f.Float("low")/landscape.Step), landscape.Lowest)] = geom.ShapeOf(f.Geometry)
	}
	var cutter cut.Cutter
	for _, b := range made {
		shape := geom.ShapeOf(b.Polygon)
		if b.Undecided() {
			undecided += shape.Area()
		} else if want := byFloor[max(b.Min, landscape.Lowest)]; want != nil {
			right += cutter.Measure(shape, want)
		}
	}
	return right, undecided
}
