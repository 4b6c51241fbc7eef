// Command generate writes a landscape as three layers: parcels, bands and contours. Run from the root
// of the checkout with no flags, it makes the files in testdata.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/loaders"
)

type job struct {
	landscape.Landscape
	parcels, resolution int
	folder, format      string
}

func defaults() job {
	return job{
		Landscape: landscape.Landscape{Seed: 1, Side: landscape.DefaultSide},
		parcels:   400, resolution: 100,
		folder: "testdata", format: "geojson",
	}
}

func main() {
	log.SetFlags(0)
	j := defaults()
	flag.Uint64Var(&j.Seed, "seed", j.Seed, "seed of the landscape")
	flag.Float64Var(&j.Side, "side", j.Side, "side of the square, in `metres`")
	flag.IntVar(&j.parcels, "parcels", j.parcels, "number of parcels")
	flag.IntVar(&j.resolution, "resolution", j.resolution, "`cells` along a side of the terrain's grid")
	flag.StringVar(&j.folder, "folder", j.folder, "where to write")
	flag.StringVar(&j.format, "format", j.format, "`extension` of the files: geojson, geojsonl, csv, shp or zip")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := j.run(); err != nil {
		log.Fatal("generate: ", err)
	}
}

func (j job) run() error {
	switch {
	case j.parcels < 0 || j.resolution < 1:
		return errors.New("-parcels must be at least 0, and -resolution at least 1")
	case j.Side < 1 || math.IsInf(j.Side, 0) || math.IsNaN(j.Side):
		return errors.New("-side must be at least 1 metre, and finite")
	case loaders.FormatOf("layer."+j.format) == "":
		return fmt.Errorf("unknown format %q", j.format)
	}
	if err := os.MkdirAll(j.folder, 0o755); err != nil {
		return err
	}
	for _, l := range j.layers() {
		if err := l.write(filepath.Join(j.folder, l.name+"."+j.format)); err != nil {
			return err
		}
	}
	return nil
}
