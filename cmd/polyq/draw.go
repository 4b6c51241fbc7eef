package main

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/draw"
)

type drawing struct {
	*app
	color, palette, legend string
	label, title, note     string
	breaks                 []float64
	width, row             int
	window                 numbers
}

func (a *app) drawVerb() *cobra.Command {
	d := &drawing{app: a, window: numbers{form: "X0,Y0,X1,Y1"}}
	cmd := &cobra.Command{
		Use:   "draw FILE... -o FILE.svg",
		Short: "Draw layers as a map in SVG",
		Long: `Draw puts each layer over the one before. --color, --label and --where apply to the layers that have their fields.
With --explain it draws one polygon three times: its box, its raster cells and its balanced components.`,
		Example: `  polyq draw bands.shp parcels.shp --color ELEV_MIN -o map.svg
  polyq draw bands.shp --color ELEV_MIN --breaks 250,500,1000 --legend 'Height (m)' --note 'Source: SRTM' -o map.svg
  polyq draw parcels.shp --color LAND_USE --palette light --label PARCEL -o map.svg
  polyq overlay parcels.shp bands.shp | polyq draw - --color ELEV_MIN -o pieces.svg
  polyq draw bands.shp --explain 12 -o layers.svg`,
		Args: cobra.MinimumNArgs(1),
	}
	set := cmd.Flags()
	set.StringVarP(&a.output, "output", "o", "", "write this .svg `file` (default: standard output)")
	set.StringVar(&d.color, "color", "", "colour the features by this `field`")
	set.Float64SliceVar(&d.breaks, "breaks", nil, "the `numbers` between the classes, in rising order (default: round ones)")
	set.Lookup("breaks").DefValue = ""
	addChoice(cmd, &d.palette, "palette", "", draw.PaletteNames(), "the colours")
	set.StringVar(&d.legend, "legend", "", "the `text` that names the field of --color in the legend, such as 'Height (m)'")
	set.StringVar(&d.label, "label", "", "write this `field` on the features that have room for it")
	a.addWhereFlag(cmd, "", "")
	set.Var(&d.window, "window", "draw only this rectangle")
	set.IntVar(&d.row, "explain", 0, "draw the polygon in this `row` as each filter sees it")
	set.StringVar(&d.title, "title", "", "put this `text` above the picture")
	set.StringVar(&d.note, "note", "", "put this `text` under the picture, such as its source")
	set.IntVar(&d.width, "width", 1000, "the width of the picture, in `pixels`")
	set.BoolVar(&a.ignoreCRS, "ignore-crs", false, "go on although the coordinate systems differ")
	set.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.Replace(name, "colour", "color", 1))
	})
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		explain := set.Changed("explain")
		switch {
		case a.output != "" && !strings.EqualFold(filepath.Ext(a.output), ".svg"):
			return usage("-o must name a file that ends in .svg")
		case explain && (len(files) > 1 || d.color != "" || d.label != "" || a.where != nil || d.window.values != nil):
			return usage("--explain takes one file, and goes with none of --color, --label, --where and --window")
		case d.color == "" && (d.breaks != nil || d.palette != "" || d.legend != ""):
			return usage("--breaks, --palette and --legend need --color")
		case d.width < 200 || d.width > 10_000:
			return usage("--width must be from 200 to 10000")
		}
		options := append(a.crsOptions(), polyq.Width(d.width), polyq.Title(d.title), polyq.Note(d.note), polyq.Label(d.label))
		if d.color != "" {
			options = append(options, polyq.Color(d.color), polyq.Breaks(d.breaks...), polyq.Palette(d.palette), polyq.Legend(d.legend))
		}
		options = slices.Concat(options, a.selectionOptions(), a.systemOptions())
		if d.window.values != nil {
			options = append(options, polyq.Frame(d.window.bound()))
		}
		return d.draw(ctx, files, append(options, when(explain, polyq.Explain(d.row))...))
	})
}

func (d *drawing) draw(ctx context.Context, files []string, options []polyq.Option) error {
	var layers []*polyq.Layer
	for _, path := range files {
		layer, err := d.open(path, attributesIf(d.color != "" || d.label != "" || d.given()))
		if err != nil {
			return err
		}
		layers = append(layers, layer)
	}
	picture := polyq.Draw(layers, options...)
	d.job = picture
	if d.output == "" {
		return picture.Encode(ctx, d.stdout)
	}
	return picture.Write(ctx, d.output)
}
