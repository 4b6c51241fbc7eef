// Parcels gives the hectares and the share of each parcel in each elevation band, as a table and as a map. From
// the root of the checkout:
//
//	go run ./examples/parcels -table bands.csv -map bands.svg
//	go run ./examples/parcels -parcels farms.shp -name NAME -bands bands.shp -floor LOW
//
// The two files may be in different coordinate systems: the work is done in that of the parcels.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"text/tabwriter"

	"github.com/polyq/polyq"
)

type job struct {
	parcels, name, bands, floor string
	table, picture              string
	rows                        int
}

func main() {
	var j job
	flag.StringVar(&j.parcels, "parcels", "testdata/parcels.geojson", "the `file` of parcels")
	flag.StringVar(&j.name, "name", "PARCEL", "the field that names a parcel")
	flag.StringVar(&j.bands, "bands", "testdata/bands.geojson", "the `file` of elevation bands")
	flag.StringVar(&j.floor, "floor", "ELEV_MIN", "the field that holds a band's floor")
	flag.StringVar(&j.table, "table", "", "save the whole table to this CSV `file`")
	flag.StringVar(&j.picture, "map", "", "save a map to this SVG `file`")
	flag.IntVar(&j.rows, "rows", 15, "the most rows to print")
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
	bands, err := polyq.Open(j.bands, polyq.Select(j.floor), polyq.CRS(parcels.CRS()))
	if err != nil {
		return err
	}

	byBand := polyq.Summarize(parcels, bands, polyq.By(j.floor), polyq.Units(polyq.Hectares))
	if err := j.print(ctx, out, byBand); err != nil {
		return err
	}
	for _, w := range byBand.Warnings() {
		log.Println("warning:", w)
	}
	if j.table != "" {
		if err := byBand.Write(ctx, j.table, polyq.NoGeometry()); err != nil {
			return err
		}
	}
	if j.picture == "" {
		return nil
	}
	pieces := polyq.Overlay(parcels, bands, polyq.Intersection, polyq.Name("parcels by band"))
	return polyq.Draw([]*polyq.Layer{pieces, parcels}, polyq.Color(j.floor)).Write(ctx, j.picture)
}

func (j job) print(ctx context.Context, out io.Writer, byBand *polyq.Layer) error {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "parcel\tband\thectares\tshare")
	for row, err := range byBand.Features(ctx) {
		if err != nil {
			return err
		}
		if row.Row == j.rows {
			fmt.Fprintln(columns, "and more")
			break
		}
		fmt.Fprintf(columns, "%s\t%s\t%.2f\t%.1f%%\n", row.Text(j.name), row.Text(j.floor), row.Float("area"), 100*row.Float("share"))
	}
	return columns.Flush()
}
