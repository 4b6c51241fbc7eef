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
	"bytes"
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

	"github.com/polyq/polyq/draw"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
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
	parcels, parcelsErr := load(j.parcels, nil)
	bands, bandsErr := load(j.bands, parcels.Table)
	contours, contoursErr := load(j.contours, parcels.Table)
	if err := errors.Join(parcelsErr, bandsErr, contoursErr); err != nil {
		return err
	}
	name, nameErr := parcels.FieldIndex(j.name)
	high, highErr := bands.Where(fmt.Sprintf(`"%s" >= %v`, j.field, j.height))
	if err := errors.Join(nameErr, highErr); err != nil {
		return err
	}
	if starts, _ := bands.Where(fmt.Sprintf(`"%s" = %v`, j.field, j.height)); len(starts) == 0 {
		fmt.Fprintf(out, "No band starts at %v. Any that spans it is left out, so areas may be too small.\n", j.height)
	}

	// Clip gives a parcel one piece, where Intersection would count overlapping bands twice.
	var found []int
	var land, lines []orb.Geometry
	for piece, err := range processor.Overlay(ctx, parcels.layer, bands.layer, overlay.Clip, processor.FilterRight(processor.Among(high))) {
		if err != nil {
			return err
		}
		found, land = append(found, piece.Left), append(land, piece.Geometry)
	}

	length := make([]float64, parcels.Len())
	onlyHigh := processor.FilterLeft(processor.Among(found))
	for piece, err := range processor.Overlay(ctx, parcels.layer, contours.layer, overlay.Intersection, onlyHigh) {
		if err != nil {
			return err
		}
		lines = append(lines, piece.Geometry)
		length[piece.Left] += planar.Length(piece.Geometry)
	}

	fmt.Fprintf(out, "%d of %d parcels have land above %v, with an area of %.11g.\n\n", len(found), parcels.Len(), j.height, planar.Area(orb.Collection(land)))
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "parcel\tarea above\tshare\tlength of contours")
	for i, row := range found {
		if i >= j.rows {
			fmt.Fprintf(columns, "and %d more\n", len(found)-i)
			break
		}
		whole, err := parcels.layer.Size(row)
		if err != nil {
			return err
		}
		area := planar.Area(land[i])
		fmt.Fprintf(columns, "%v\t%.9g\t%.1f%%\t%.7g\n", parcels.Rows[row][name], area, 100*area/whole, length[row])
	}
	if err := columns.Flush(); err != nil || j.picture == "" {
		return err
	}

	var svg bytes.Buffer
	if err := draw.Map(&svg, []draw.Layer{
		{Name: "parcels", Geometries: parcels.Geometries},
		{Name: fmt.Sprint("land above ", j.height), Geometries: land},
		{Name: "contours", Geometries: lines},
	}); err != nil {
		return err
	}
	return os.WriteFile(j.picture, svg.Bytes(), 0o666)
}

// file is attributes and, under the same row numbers, geometry ready for queries.
type file struct {
	*loaders.Table
	layer *processor.Layer
}

// load reads a file, which must be in the coordinate system of base if there is one.
// No path gives an empty file.
func load(path string, base *loaders.Table) (file, error) {
	if path == "" {
		layer, err := processor.New(nil)
		return file{new(loaders.Table), layer}, err
	}
	table, err := loaders.Read(path)
	if err == nil && base != nil {
		_, _, err = loaders.CommonCRS(base.Path, base.CRS, path, table.CRS)
	}
	if err != nil {
		return file{}, err
	}
	layer, err := processor.New(table.Geometries)
	return file{table, layer}, err
}
