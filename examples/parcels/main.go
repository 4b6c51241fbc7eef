// Parcels asks a cadastre which parcels meet a region, which the region encloses and which contain
// a site, and finds each parcel's neighbours. From the root of the checkout:
//
//	go run ./examples/parcels -map parcels.svg
//	go run ./examples/parcels -parcels farms.shp -field NAME -region 'POLYGON((...))' -site 'POINT(...)'
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"iter"
	"log"
	"os"
	"text/tabwriter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/draw"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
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
	table, err := loaders.Read(j.parcels)
	if err != nil {
		return err
	}
	name, err := table.FieldIndex(j.field)
	if err != nil {
		return err
	}
	parcels, err := processor.New(table.Geometries)
	if err != nil {
		return err
	}
	extent, _ := parcels.Bound()
	region, regionErr := parse(j.region, extent.Center().Bound().Pad((extent.Right()-extent.Left())/12))
	site, siteErr := parse(j.site, extent.Center())
	if err := errors.Join(regionErr, siteErr); err != nil {
		return err
	}

	answers := make([]any, table.Len()) // a later answer says more, and replaces an earlier one
	for _, query := range []struct {
		answer string
		rows   iter.Seq2[int, error]
	}{
		{"meets the region", parcels.Region(region)},
		{"enclosed by the region", parcels.Enclosure(region)},
		{"contains the site", parcels.Containment(site)},
	} {
		count := 0
		for row, err := range query.rows {
			if err != nil {
				return err
			}
			answers[row] = query.answer
			count++
		}
		fmt.Fprintf(out, "%s: %d of %d parcels\n", query.answer, count, table.Len())
	}

	// Not Touches: in a real cadastre, neighbours often overlap by a hair.
	neighbours := make([][]any, table.Len())
	for pair, err := range processor.Join(ctx, parcels, parcels, processor.Intersects) {
		if err != nil {
			return err
		}
		if pair.Left != pair.Right {
			neighbours[pair.Left] = append(neighbours[pair.Left], table.Rows[pair.Right][name])
		}
	}

	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "\nparcel\tanswer\tneighbours")
	var found []orb.Geometry
	var why []any
	for row, answer := range answers {
		if answer == nil {
			continue
		}
		if found, why = append(found, table.Geometries[row]), append(why, answer); len(found) <= j.rows {
			fmt.Fprintf(columns, "%v\t%v\t%v\n", table.Rows[row][name], answer, neighbours[row])
		}
	}
	if len(found) > j.rows {
		fmt.Fprintf(columns, "and %d more\n", len(found)-j.rows)
	}
	if err := columns.Flush(); err != nil || j.picture == "" {
		return err
	}

	var svg bytes.Buffer
	if err := draw.Map(&svg, []draw.Layer{
		{Name: "parcels", Geometries: table.Geometries},
		{Name: "answers", Geometries: found, Values: why},
		{Name: "region and site", Geometries: []orb.Geometry{region, site}},
	}); err != nil {
		return err
	}
	return os.WriteFile(j.picture, svg.Bytes(), 0o666)
}

func parse(text string, otherwise orb.Geometry) (orb.Geometry, error) {
	if text == "" {
		return otherwise, nil
	}
	return loaders.ParseGeometry(text)
}
