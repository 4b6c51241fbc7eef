// Parcels asks a cadastre which parcels meet a region, which the region encloses and which contain
// a site, and finds each parcel's neighbours. From the root of the checkout:
//
//	go run ./examples/parcels -map parcels.svg
//	go run ./examples/parcels -parcels farms.shp -field NAME -region 'POLYGON((...))' -site 'POINT(...)'
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

type job struct {
	parcels, field, region, site, picture string
	rows                                  int
}

func main() {
	var j job
	flag.StringVar(&j.parcels, "parcels", "testdata/parcels.geojson", "the `file` of parcels")
	flag.StringVar(&j.field, "field", "PARCEL", "the field that names a parcel")
	flag.StringVar(&j.region, "region", "", "the region, as WKT or GeoJSON (default: a box in the middle)")
	flag.StringVar(&j.site, "site", "", "the site, as WKT or GeoJSON (default: the point in the middle)")
	flag.StringVar(&j.picture, "map", "", "save a map to this SVG `file`")
	flag.IntVar(&j.rows, "rows", 20, "the most parcels to list")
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
	parcels, err := polyq.Open(j.parcels, polyq.Select(j.field))
	if err != nil {
		return err
	}
	info, err := parcels.Info(ctx)
	if err != nil {
		return err
	}
	extent := cmp.Or(info.Bound, new(orb.Bound))
	middle := extent.Center()
	region, regionErr := parse("region", j.region, middle.Bound().Pad((extent.Right()-extent.Left())/12))
	site, siteErr := parse("site", j.site, middle)
	if err := errors.Join(regionErr, siteErr); err != nil {
		return err
	}

	answers := map[int]string{} // a later answer says more, and replaces an earlier one
	picture := []*polyq.Layer{parcels}
	for _, query := range []struct {
		answer string
		found  *polyq.Layer
	}{
		{"meets the region", parcels.Region(region)},
		{"enclosed by the region", parcels.Enclosure(region)},
		{"contains the site", parcels.Containment(site)},
	} {
		count := 0
		for parcel, err := range query.found.Features(ctx) {
			if err != nil {
				return err
			}
			answers[parcel.Int("row_id")] = query.answer
			count++
		}
		fmt.Fprintf(out, "%s: %d of %d parcels\n", query.answer, count, info.Features)
		picture = append(picture, polyq.Filter(query.found, polyq.Name(query.answer)))
	}
	if err := j.list(ctx, out, parcels, answers); err != nil || j.picture == "" {
		return err
	}
	return polyq.Draw(append(picture, region, site)).Write(ctx, j.picture)
}

// list prints the parcels that have an answer, with their neighbours.
func (j job) list(ctx context.Context, out io.Writer, parcels *polyq.Layer, answers map[int]string) error {
	// Not Touches: in a real cadastre, neighbours often overlap by a hair. So each parcel is paired with itself too.
	names := map[int]string{}
	neighbours := map[int][]string{}
	for pair, err := range polyq.Join(parcels, parcels, polyq.Intersects).Features(ctx) {
		if err != nil {
			return err
		}
		row, other := pair.Int("left_id"), pair.Text(j.field+"_right")
		if row == pair.Int("right_id") {
			names[row] = other
		} else {
			neighbours[row] = append(neighbours[row], other)
		}
	}

	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "\nparcel\tanswer\tneighbours")
	for i, row := range slices.Sorted(maps.Keys(answers)) {
		if i >= j.rows {
			fmt.Fprintf(columns, "and %d more\n", len(answers)-i)
			break
		}
		fmt.Fprintf(columns, "%s\t%s\t%v\n", names[row], answers[row], neighbours[row])
	}
	return columns.Flush()
}

// parse returns a layer of one geometry: that of the text, if there is any.
func parse(name, text string, g orb.Geometry) (_ *polyq.Layer, err error) {
	if text != "" {
		g, err = loaders.ParseGeometry(text)
	}
	return polyq.FromGeometries([]orb.Geometry{g}, polyq.Name(name)), err
}
