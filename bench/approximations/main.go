// Command approximations prints how tightly each convex approximation fits real polygon layers, beside
// the published figures. Without the layers it uses generated ones.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/loaders"
)

type layer struct {
	name       string
	geometries []orb.Geometry
}

func main() {
	data := flag.String("data", filepath.Join("..", "..", "shared", "data"), "`folder` of shapefiles")
	flag.Parse()
	log.SetFlags(0)
	layers, err := load(*data)
	if err != nil {
		log.Fatal(err)
	}
	var fits []fit
	for _, l := range layers {
		if f := measure(l); f.polygons() > 0 {
			fits = append(fits, f)
		}
	}
	if len(fits) == 0 {
		log.Fatalf("no shapefile in %s has polygons", *data)
	}
	printTable("mean", mean, fits)
	printRow("published", "", func(c int) float64 { return columns[c].published })
	fmt.Println()
	printTable("median", median, fits)
}

func load(folder string) ([]layer, error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		log.Printf("%s is absent: using generated layers", folder)
		l := landscape.Landscape{Seed: 1}
		return []layer{{"bands", l.BandLayer(500)}, {"parcels", l.ParcelLayer(2000)}, {"scattered", l.Scattered(2000)}}, nil
	} else if err != nil {
		return nil, err
	}
	var layers []layer
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".shp" {
			table, err := loaders.Read(filepath.Join(folder, name), loaders.SkipAttributes())
			if err != nil {
				return nil, err
			}
			layers = append(layers, layer{name[:len(name)-len(".shp")], table.Geometries})
		}
	}
	return layers, nil
}

// printTable prints a Markdown row for each layer, and one in which every layer counts equally.
func printTable(title string, summary func([]float64) float64, fits []fit) {
	header, rule := "| "+title+", % | polygons (slivers) |", "| --- | ---: |"
	for _, c := range columns {
		header, rule = header+" "+c.name+" |", rule+" ---: |"
	}
	fmt.Printf("%s\n%s\n", header, rule)
	for _, f := range fits {
		printRow(f.name, fmt.Sprintf("%d (%d)", f.polygons(), f.slivers), func(c int) float64 { return summary(f.percents[c]) })
	}
	printRow("mean of the layers", "", func(c int) float64 {
		var summaries []float64
		for _, f := range fits {
			summaries = append(summaries, summary(f.percents[c]))
		}
		return mean(summaries)
	})
}

func printRow(name, count string, cell func(column int) float64) {
	fmt.Printf("| %s | %s |", name, count)
	for c := range columns {
		fmt.Printf(" %.0f |", cell(c))
	}
	fmt.Println()
}

func mean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
