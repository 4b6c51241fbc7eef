// Contours overlays a map of forests with one of contour lines, to find the forests above 500 m. It prints their
// hectares in each band of height, and can save them as a layer and as a map. From the root of the checkout:
//
//	go run ./examples/contours -map forests.svg -o forests.gpkg
//	go run ./examples/contours -forests woods.shp -where '' -contours lines.shp -field HEIGHT -sheet '' -height 800
//
// The height should be that of a contour. The files may be in longitude and latitude, or in different systems.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"text/tabwriter"

	"github.com/polyq/polyq"
)

type job struct {
	forests, where, contours, field, sheet string
	height                                 float64
	output, picture                        string
}

func main() {
	var j job
	flag.StringVar(&j.forests, "forests", "testdata/parcels.geojson", "the `file` of forests")
	flag.StringVar(&j.where, "where", "LAND_USE = 'woodland'", "the `condition` that its forests meet; may be empty")
	flag.StringVar(&j.contours, "contours", "testdata/contours.geojson", "the `file` of contour lines")
	flag.StringVar(&j.field, "field", "ELEV", "the field that holds a line's height")
	flag.StringVar(&j.sheet, "sheet", "testdata/parcels.geojson", "a `file` of the ground that the lines cover; if empty, their convex hull")
	flag.Float64Var(&j.height, "height", 500, "the least height, in `metres`")
	flag.StringVar(&j.output, "o", "", "save the high forests to this `file`")
	flag.StringVar(&j.picture, "map", "", "save a map to this SVG `file`")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() > 0 {
		log.Fatalf("name a file with its flag, as in -forests %s", flag.Arg(0))
	}
	if err := j.run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func (j job) run(ctx context.Context, out io.Writer) error {
	forests, err := polyq.Open(j.forests, polyq.Where(j.where), polyq.Name("lower forest"))
	if err != nil {
		return err
	}
	defer forests.Close()
	contours, err := polyq.Open(j.contours, polyq.CRS(forests.CRS()), polyq.Name("contour"))
	if err != nil {
		return err
	}
	defer contours.Close()

	options := []polyq.Option{polyq.HeightField(j.field)}
	if j.sheet != "" {
		sheet, err := polyq.Open(j.sheet, polyq.CRS(forests.CRS()))
		if err != nil {
			return err
		}
		defer sheet.Close()
		options = append(options, polyq.Extent(sheet))
	}

	// Lines have no area, so they first become the bands between them.
	floor, ceiling := j.field+"_min", j.field+"_max"
	bands := polyq.Bands(contours, options...)
	highBands := polyq.Filter(bands, polyq.Where(fmt.Sprintf(`"%s" >= %v`, floor, j.height)))
	highForests := polyq.Overlay(forests, highBands, polyq.Intersection)

	// Every band is a zone, in which forests that overlap count once.
	zones := polyq.Dissolve(highBands, polyq.By(floor, ceiling))
	totals := polyq.Summarize(polyq.Filter(zones, polyq.Select(floor, ceiling)), forests, polyq.Units(polyq.Hectares))
	if err := j.print(ctx, out, totals, floor, ceiling); err != nil {
		return err
	}
	for _, w := range totals.Warnings() {
		log.Println("warning:", w)
	}
	if j.output != "" {
		if err := highForests.Write(ctx, j.output); err != nil {
			return err
		}
	}
	if j.picture == "" {
		return nil
	}
	return polyq.Draw([]*polyq.Layer{forests, highForests, contours},
		polyq.Color(floor), polyq.Palette("green"), polyq.Legend("Height of forest (m)"), polyq.Label(j.field),
		polyq.Title(fmt.Sprintf("Forests above %v m", j.height)),
		polyq.Note(fmt.Sprintf("Sources: %s and %s.", filepath.Base(j.forests), filepath.Base(j.contours))),
	).Write(ctx, j.picture)
}

func (j job) print(ctx context.Context, out io.Writer, totals *polyq.Layer, floor, ceiling string) error {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(columns, "band (m)\tforest (ha)\tof the band\t")
	hectares := 0.0
	for band, err := range totals.Features(ctx) {
		if err != nil {
			return err
		}
		heights := fmt.Sprintf("%v to %v", band.Float(floor), band.Float(ceiling))
		if band.Value(ceiling) == nil {
			heights = fmt.Sprintf("over %v", band.Float(floor))
		}
		fmt.Fprintf(columns, "%s\t%.2f\t%.1f%%\t\n", heights, band.Float("area"), 100*band.Float("share"))
		hectares += band.Float("area")
	}
	fmt.Fprintf(columns, "\nAbove %v m there are %.2f ha of forest.\n", j.height, hectares)
	return columns.Flush()
}
