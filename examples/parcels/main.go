// Parcels puts three queries to a cadastre. A nature reserve is planned, with a hut in the middle:
//
//   - Which parcels does the reserve touch? That is a region query.
//   - Which lie wholly in it? That is an enclosure query.
//   - Which parcel holds all of the hut's plot? That is a containment query.
//
// From the root of the checkout:
//
//	go run ./examples/parcels -map reserve.svg
//	go run ./examples/parcels -parcels farms.shp -name NAME -x 20.44 -y -34.02 -reserve 2000
//
// The place is in the coordinates of the parcels, which may be longitudes and latitudes.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

type job struct {
	parcels, name, picture string
	place                  orb.Point
	reserve, plot          float64
}

func main() {
	var j job
	flag.StringVar(&j.parcels, "parcels", "testdata/parcels.geojson", "the `file` of parcels")
	flag.StringVar(&j.name, "name", "PARCEL", "the field that names a parcel")
	flag.Float64Var(&j.place[0], "x", 505200, "the easting or longitude of the hut")
	flag.Float64Var(&j.place[1], "y", 6203900, "its northing or latitude")
	flag.Float64Var(&j.reserve, "reserve", 1000, "the radius of the reserve, in `metres`")
	flag.Float64Var(&j.plot, "plot", 30, "that of the hut's plot, in `metres`")
	flag.StringVar(&j.picture, "map", "", "save a map to this SVG `file`")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() > 0 {
		log.Fatalf("name a file with its flag, as in -parcels %s", flag.Arg(0))
	}
	if err := j.run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func (j job) run(ctx context.Context, out io.Writer) error {
	parcels, err := polyq.Open(j.parcels, polyq.Select(j.name))
	if err != nil {
		return err
	}
	defer parcels.Close()
	hut := polyq.FromGeometries([]orb.Geometry{j.place}, polyq.AssumeCRS(parcels.CRS()))
	reserve := polyq.Buffer(hut, polyq.Length(j.reserve)*polyq.Metre, polyq.Name("the reserve"))
	plot := polyq.Buffer(hut, polyq.Length(j.plot)*polyq.Metre, polyq.Name("the hut's plot"))

	touched := parcels.Region(reserve, polyq.Name("touched by the reserve"))
	enclosed := parcels.Enclosure(reserve, polyq.Name("wholly in the reserve"))
	holding := parcels.Containment(plot, polyq.Name("holding the plot"))

	for _, query := range []struct {
		heading string
		answer  *polyq.Layer
	}{
		{"Touched by the reserve", touched},
		{"Wholly in the reserve", enclosed},
		{"Holding all of the plot", holding},
	} {
		if err := j.print(ctx, out, query.heading, query.answer); err != nil {
			return err
		}
	}
	if j.picture == "" {
		return nil
	}
	return polyq.Draw([]*polyq.Layer{touched, reserve, enclosed, holding, plot}, polyq.Label(j.name)).Write(ctx, j.picture)
}

func (j job) print(ctx context.Context, out io.Writer, heading string, answer *polyq.Layer) error {
	var names []string
	for parcel, err := range answer.Features(ctx) {
		if err != nil {
			return err
		}
		names = append(names, parcel.Text(j.name))
	}
	for _, w := range answer.Warnings() {
		log.Println("warning:", w)
	}
	_, err := fmt.Fprintf(out, "%s (%d): %s\n", heading, len(names), strings.Join(names, ", "))
	return err
}
