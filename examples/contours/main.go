// Contours finds the parcels that have land above a height, how much each has, and the contour
// lines inside them. From the root of the checkout:
//
//	go run ./examples/contours -height 700 -map high.svg
//	go run ./examples/contours -parcels farms.shp -name NAME -bands bands.shp -field LOW -contours lines.shp
//
// Land counts if it lies in a band whose floor is at or above the height, and counts once however
// many such bands overlap there. A band does not say where within it a height is passed, so one
// that the height falls inside is left out: the areas are then lower bounds. A note warns of a
// height at which no band starts. Areas and lengths are in the units of the coordinates.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"text/tabwriter"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq"
)

type job struct {
	parcels, bands, contours, name, field, picture string
	height                                         float64
	rows                                           int
}

func main() {
	var j job
	flag.StringVar(&j.parcels, "parcels", "testdata/parcels.geojson", "the `file` of parcels")
	flag.StringVar(&j.bands, "bands", "testdata/bands.geojson", "the `file` of elevation bands")
	flag.StringVar(&j.contours, "contours", "testdata/contours.geojson", "the `file` of contour lines, or '' for none")
	flag.StringVar(&j.name, "name", "PARCEL", "the field that names a parcel")
	flag.StringVar(&j.field, "field", "ELEV_MIN", "the field that holds a band's floor")
	flag.Float64Var(&j.height, "height", 500, "the height to lie above")
	flag.StringVar(&j.picture, "map", "", "save a map to this SVG `file`")
	flag.IntVar(&j.rows, "rows", 15, "the most parcels to list")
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
	parcels, parcelsErr := polyq.Open(j.parcels, polyq.Select(j.name))
	bands, bandsErr := polyq.Open(j.bands, polyq.Where(fmt.Sprintf(`"%s" >= %v`, j.field, j.height)))
	contours, contoursErr := polyq.FromGeometries(nil), error(nil)
	if j.contours != "" {
		contours, contoursErr = polyq.Open(j.contours)
	}
	if err := errors.Join(parcelsErr, bandsErr, contoursErr); err != nil {
		return err
	}
	starts, err := polyq.Filter(bands, polyq.Where(fmt.Sprintf(`"%s" = %v`, j.field, j.height))).Count(ctx)
	if err != nil {
		return err
	}
	if starts == 0 {
		fmt.Fprintf(out, "No band starts at %v. Any that spans it is left out, so areas may be too small.\n", j.height)
	}

	// Clip gives a parcel one piece, where Intersection would count overlapping bands twice.
	land := polyq.Overlay(parcels, bands, polyq.Clip, polyq.Select(), polyq.Name(fmt.Sprint("land above ", j.height)))
	lines := polyq.Overlay(parcels, contours, polyq.Intersection, polyq.Select(), polyq.Name("contours"))
	areas, areasErr := sumByParcel(ctx, land, planar.Area)
	lengths, lengthsErr := sumByParcel(ctx, lines, planar.Length)
	if err := errors.Join(areasErr, lengthsErr); err != nil {
		return err
	}
	for _, w := range land.Warnings() {
		log.Println("warning:", w)
	}
	if err := j.report(ctx, out, parcels, areas, lengths); err != nil || j.picture == "" {
		return err
	}
	return polyq.Draw([]*polyq.Layer{parcels, land, lines}).Write(ctx, j.picture)
}

func sumByParcel(ctx context.Context, pieces *polyq.Layer, size func(orb.Geometry) float64) (map[int]float64, error) {
	sums := map[int]float64{}
	for piece, err := range pieces.Features(ctx) {
		if err != nil {
			return nil, err
		}
		sums[piece.Int("left_id")] += size(piece.Geometry)
	}
	return sums, nil
}

func (j job) report(ctx context.Context, out io.Writer, parcels *polyq.Layer, areas, lengths map[int]float64) error {
	var lines []string
	var count int
	var total float64
	for parcel, err := range parcels.Features(ctx) {
		if err != nil {
			return err
		}
		count++
		if area, high := areas[parcel.Row]; high {
			total += area
			share := 100 * area / planar.Area(parcel.Geometry)
			lines = append(lines, fmt.Sprintf("%s\t%.9g\t%.1f%%\t%.7g", parcel.Text(j.name), area, share, lengths[parcel.Row]))
		}
	}
	fmt.Fprintf(out, "%d of %d parcels have land above %v, with an area of %.11g.\n\n", len(lines), count, j.height, total)
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "parcel\tarea above\tshare\tlength of contours")
	for i, line := range lines {
		if i >= j.rows {
			fmt.Fprintf(columns, "and %d more\n", len(lines)-i)
			break
		}
		fmt.Fprintln(columns, line)
	}
	return columns.Flush()
}
