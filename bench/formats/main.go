// Command formats times reading against GDAL, go-shapefile, orb and tidwall/geojson, and checks that
// it stays linear. It prints the tables of docs/format-speed.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"

	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf"
	_ "github.com/polyq/polyq/loaders/geopackage"
	_ "github.com/polyq/polyq/loaders/geoparquet"
)

var (
	data    = flag.String("data", "../../shared/data", "folder of real layers; without it, only generated ones are read")
	parcels = flag.Int("parcels", 20_000, "generated parcels; the check of linearity reads ten times as many")
	only    = flag.String("only", "", "time only the format of this extension, such as .fgb")
	runs    = flag.Int("runs", 3, "least number of runs of each reading; the fastest counts")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	if *only != "" {
		extensions = []string{*only}
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

// A layer is the same features in several formats: its stem with each extension.
type layer struct {
	name, stem string
	features   int
}

var extensions = []string{".shp", ".geojson", ".csv", ".fgb", ".gpkg", ".parquet"}

func run() error {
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
		path := filepath.Join(*data, name+".shp")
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
	small, err := save(folder, "generated", generate(*parcels))
	if err != nil {
		return err
	}
	large, err := save(folder, "tenfold", generate(*parcels*10))
	if err != nil {
		return err
	}
	fmt.Printf("GDAL %s, %s, %d cores; milliseconds\n\n", version, runtime.Version(), runtime.NumCPU())
	layers = append(layers, small)
	gdal := peer{"GDAL", readWithGDAL}
	return errors.Join(
		compare(layers, ".shp", gdal, peer{"go-shapefile", readWithGoShapefile}),
		compare(layers, ".geojson", gdal, peer{"orb", readWithOrb}, peer{"tidwall", readWithTidwall}),
		compare(layers, ".fgb", gdal),
		compare(layers, ".gpkg", gdal),
		scale(small, large),
	)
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
