// Command formats times reading against GDAL, go-shapefile, orb and tidwall/geojson, and checks that
// it stays linear. It prints the tables of docs/formats.md.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/polyq/polyq/internal/landscape"
	"github.com/polyq/polyq/loaders"
)

func main() {
	data := flag.String("data", "../../shared/data", "folder of real layers; without it, only generated ones are read")
	parcels := flag.Int("parcels", 20_000, "generated parcels; the check of linearity reads ten times as many")
	runs := flag.Int("runs", 3, "runs of each reading; the fastest counts")
	flag.Parse()
	log.SetFlags(0)
	if err := run(*data, *parcels, &timer{runs: *runs}); err != nil {
		log.Fatal(err)
	}
}

// A layer is the same features in several formats: its stem with each extension.
type layer struct {
	name, stem string
	features   int
}

var extensions = []string{".shp", ".geojson", ".csv"}

func run(data string, parcels int, t *timer) error {
	version, err := loadGDAL()
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "formats")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)

	var layers []layer
	for _, name := range []string{"parcels", "bands", "counties", "land"} {
		path := filepath.Join(data, name+".shp")
		if _, err := os.Stat(path); err != nil {
			log.Print("skipped: ", err)
			continue
		}
		table, err := loaders.Read(path)
		if err != nil {
			return err
		}
		l, err := save(folder, name, table)
		if err != nil {
			return err
		}
		layers = append(layers, l)
	}
	small, err := save(folder, "generated", generate(parcels))
	if err != nil {
		return err
	}
	large, err := save(folder, "tenfold", generate(10*parcels))
	if err != nil {
		return err
	}
	fmt.Printf("GDAL %s, %s, %d cores; milliseconds, the best of %d runs\n\n", version, runtime.Version(), runtime.NumCPU(), t.runs)
	layers = append(layers, small)
	gdal := peer{"GDAL", readWithGDAL}
	compare(t, layers, ".shp", gdal, peer{"go-shapefile", readWithGoShapefile})
	compare(t, layers, ".geojson", gdal, peer{"orb", readWithOrb}, peer{"tidwall", readWithTidwall})
	scale(t, small, large)
	return t.err
}

func generate(n int) *loaders.Table {
	t := &loaders.Table{Geometries: landscape.Landscape{Seed: 1}.ParcelLayer(n)}
	t.Fields = []loaders.Field{{Name: "id", Type: loaders.Int}, {Name: "name"}, {Name: "width", Type: loaders.Float}}
	t.CRS = loaders.CRS(fmt.Sprint("EPSG:", landscape.EPSG))
	for i, g := range t.Geometries {
		t.Rows = append(t.Rows, []any{i, fmt.Sprint("Parcel ", i), g.Bound().Right() - g.Bound().Left()})
	}
	return t
}

func save(folder, name string, table *loaders.Table) (layer, error) {
	l := layer{name, filepath.Join(folder, name), table.Len()}
	for _, ext := range extensions {
		if _, err := loaders.Write(l.stem+ext, table); err != nil {
			return l, err
		}
	}
	return l, nil
}

// A peer is a reader to compare with.
type peer struct {
	name string
	read reader
}

func compare(t *timer, layers []layer, ext string, peers ...peer) {
	fmt.Print("| file | MB | polyq | polyq, all cores |")
	for _, p := range peers {
		fmt.Printf(" %s |", p.name)
	}
	fmt.Printf("\n| --- |%s\n", strings.Repeat(" ---: |", 3+len(peers)))
	for _, l := range layers {
		path := l.stem + ext
		ours, parallel := t.best(readWithPolyq, path, l.features, 1), t.best(readWithPolyq, path, l.features, runtime.NumCPU())
		fmt.Printf("| %s | %.1f | %.1f | %.1f |", l.name+ext, megabytes(path), ours, parallel)
		for _, p := range peers {
			theirs := t.best(p.read, path, l.features, 1)
			fmt.Printf(" %.1f (%.1fx) |", theirs, theirs/ours)
		}
		fmt.Println()
	}
	fmt.Println()
}

func scale(t *timer, small, large layer) {
	fmt.Printf("| format | how | %d parcels | %d parcels | ratio |\n", small.features, large.features)
	fmt.Println("| --- | --- | ---: | ---: | ---: |")
	for _, ext := range extensions {
		for i, read := range []reader{readWithPolyq, readInBatches} {
			a, b := t.best(read, small.stem+ext, small.features, 1), t.best(read, large.stem+ext, large.features, 1)
			fmt.Printf("| %s | %s | %.1f | %.1f | %.1f |\n", ext, []string{"whole", "in batches"}[i], a, b, b/a)
		}
	}
}

func megabytes(path string) float64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return float64(info.Size()) / 1e6
}
