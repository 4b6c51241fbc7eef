// Contours finds the land within 100 m of a contour line, and how many hectares of it each parcel has. From the
// root of the checkout:
//
//	go run ./examples/contours -height 700 -map near.svg
//	go run ./examples/contours -parcels farms.shp -name NAME -contours lines.shp -field HEIGHT -metres 50
//
// Land that is near several lines counts once. The files may be in longitude and latitude, or in different systems.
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
	parcels, name, contours, field, picture string
	height, metres                          float64
	rows                                    int
}

func main() {
	var j job
	flag.StringVar(&j.parcels, "parcels", "testdata/parcels.geojson", "the `file` of parcels")
	flag.StringVar(&j.name, "name", "PARCEL", "the field that names a parcel")
	flag.StringVar(&j.contours, "contours", "testdata/contours.geojson", "the `file` of contour lines")
	flag.StringVar(&j.field, "field", "ELEV", "the field that holds a line's height")
	flag.Float64Var(&j.height, "height", 500, "the height of the contour")
	flag.Float64Var(&j.metres, "metres", 100, "how near to it the land must be")
	flag.StringVar(&j.picture, "map", "", "save a map to this SVG `file`")
	flag.IntVar(&j.rows, "rows", 15, "the most parcels to print")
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
	contour, err := polyq.Open(j.contours, polyq.Where(fmt.Sprintf(`"%s" = %v`, j.field, j.height)), polyq.CRS(parcels.CRS()))
	if err != nil {
		return err
	}

	strips := polyq.Buffer(contour, polyq.Length(j.metres)*polyq.Metre)
	near := polyq.Dissolve(strips, polyq.Name(fmt.Sprintf("within %v m", j.metres)))
	byParcel := polyq.Filter(polyq.Summarize(parcels, near, polyq.Units(polyq.Hectares)), polyq.Where("count > 0"))
	if err := j.print(ctx, out, byParcel); err != nil {
		return err
	}
	for _, w := range byParcel.Warnings() {
		log.Println("warning:", w)
	}
	if j.picture == "" {
		return nil
	}
	return polyq.Draw([]*polyq.Layer{parcels, near, contour}).Write(ctx, j.picture)
}

func (j job) print(ctx context.Context, out io.Writer, byParcel *polyq.Layer) error {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "parcel\thectares\tshare")
	count, hectares := 0, 0.0
	for parcel, err := range byParcel.Features(ctx) {
		if err != nil {
			return err
		}
		if count < j.rows {
			fmt.Fprintf(columns, "%s\t%.2f\t%.1f%%\n", parcel.Text(j.name), parcel.Float("area"), 100*parcel.Float("share"))
		}
		count++
		hectares += parcel.Float("area")
	}
	fmt.Fprintf(columns, "\nWithin %v m of the %v m contour: %.2f ha, in %d of the parcels.\n", j.metres, j.height, hectares, count)
	return columns.Flush()
}
