package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polyq/polyq/draw"
	"github.com/polyq/polyq/processor"
)

type drawing struct {
	*app
	color, title string
	width, row   int
}

func (a *app) drawVerb() *cobra.Command {
	d := &drawing{app: a}
	cmd := &cobra.Command{
		Use:   "draw FILE... -o FILE.svg",
		Short: "Draw layers as a map in SVG",
		Long: `Draw puts each layer over the one before. --color and --where apply to the layers that have their fields.
With --explain it draws one polygon three times: its box, its raster cells and its balanced components.`,
		Example: `  polyq draw bands.shp parcels.shp --color ELEV_MIN -o map.svg
  polyq overlay parcels.shp bands.shp | polyq draw - --color ELEV_MIN -o pieces.svg
  polyq draw bands.shp --explain 12 -o layers.svg`,
		Args: cobra.MinimumNArgs(1),
	}
	set := cmd.Flags()
	set.StringVarP(&a.output, "output", "o", "", "write this .svg `file` (default: standard output)")
	set.StringVar(&d.color, "color", "", "colour the features by this `field`")
	set.StringVar(&a.where, "where", "", "draw only the rows that meet this SQL `condition`")
	set.IntVar(&d.row, "explain", 0, "draw the three layers of the polygon in this `row`")
	set.StringVar(&d.title, "title", "", "put this `text` above the picture")
	set.IntVar(&d.width, "width", 1000, "the width of the picture, in `pixels`")
	set.BoolVar(&a.ignoreCRS, "ignore-crs", false, "go on although the coordinate systems differ")
	set.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.Replace(name, "colour", "color", 1))
	})
	return a.verb(cmd, func(_ context.Context, files []string) error {
		explain := set.Changed("explain")
		switch {
		case a.output != "" && !strings.EqualFold(filepath.Ext(a.output), ".svg"):
			return usage("-o must name a file that ends in .svg")
		case explain && (len(files) > 1 || d.color != "" || a.where != ""):
			return usage("--explain takes one file, and goes with neither --color nor --where")
		case d.width < 200 || d.width > 10_000:
			return usage("--width must be from 200 to 10000")
		}
		if a.noun = "feature"; explain {
			return d.explainRow(files[0])
		}
		return d.drawMap(files)
	})
}

func (d *drawing) options() []draw.Option {
	return []draw.Option{draw.Width(d.width), draw.Title(d.title)}
}

func (d *drawing) explainRow(path string) error {
	in, err := d.open(path, access{})
	if err != nil {
		return err
	}
	if d.row < 0 || d.row >= in.rows {
		return usage(fmt.Sprintf("%s has no row %d; it has %s, numbered from 0", in.path, d.row, plural(in.rows, "row")))
	}
	b, err := d.whole(in)
	if err != nil {
		return err
	}
	g, err := b.geometry(d.row)
	if err != nil {
		return err
	}
	d.results = 1
	return d.writeFile(d.output, func(w *bufio.Writer) error {
		if err := draw.Explain(w, g, d.options()...); err != nil {
			return fmt.Errorf("%s: %w", in.path, &processor.RowError{Row: d.row, Err: err})
		}
		return nil
	})
}

func (d *drawing) drawMap(files []string) error {
	inputs := make([]*input, len(files))
	for i, path := range files {
		var err error
		if inputs[i], err = d.open(path, access{attributes: d.color+d.where != ""}); err != nil {
			return err
		}
		if inputs[i].fields = []string{}; i > 0 {
			if _, err := d.commonCRS(inputs[0], inputs[i]); err != nil {
				return err
			}
		}
	}
	if err := errors.Join(share(inputs, d.where, (*input).addCondition), share(inputs, d.color, (*input).addField)); err != nil {
		return err
	}
	var layers []draw.Layer
	for _, in := range inputs {
		layer, err := d.layer(in)
		if err != nil {
			return err
		}
		layers, d.results = append(layers, layer), d.results+len(layer.Geometries)
	}
	return d.writeFile(d.output, func(w *bufio.Writer) error { return draw.Map(w, layers, d.options()...) })
}

func (d *drawing) layer(in *input) (draw.Layer, error) {
	in.collections = true
	layer := draw.Layer{Name: filepath.Base(in.path)}
	if schema, _ := in.selected(); len(schema.Fields) > 0 {
		layer.Field = schema.Fields[0].Name
	}
	b, err := d.whole(in)
	if err != nil {
		return layer, err
	}
	for row := range b.each {
		f, err := b.feature(row)
		if err != nil {
			return layer, err
		}
		layer.Geometries, layer.Values = append(layer.Geometries, f.Geometry), append(layer.Values, f.Values...)
	}
	return layer, nil
}
