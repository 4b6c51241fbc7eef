package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
)

// dimensionWords has the word for each dimension, from 0.
var dimensionWords = []string{"point", "line", "area"}

func (a *app) overlayVerb() *cobra.Command {
	var (
		p         = pairing{app: a}
		mode      overlay.Mode
		measure   bool
		dimension string
		snap      length
	)
	cmd := &cobra.Command{
		Use:   "overlay LEFT [RIGHT]",
		Short: "Cut two layers by each other, or one by itself",
		Long: `Overlay writes the pieces that two layers cut each other into, with left_id, right_id and the fields of both.

  intersection          what each pair of features shares
  difference            the part of each left feature that lies in no right one
  identity              intersection and difference
  symmetric_difference  the part of each feature, left or right, that lies in none of the other layer
  union                 intersection and symmetric_difference
  clip                  the part of each left feature that lies in any right one

A pair shares the lower of its dimensions, and two lines also the points where they meet. --dimension keeps
one kind instead: line for the borders of neighbours, say, or point for the crossings of lines.

Where the two layers have surveyed one border twice, --snap avoids the slivers. LEFT never moves, so its pieces add up to it.

With one layer, it writes a piece for each set of rows that alone cover some ground, with their ids and count.`,
		Example: `  polyq overlay parcels.shp bands.shp --where 'ELEV_MIN >= 500' -o high.geojson
  polyq overlay parcels.shp bands.shp --measure --no-geometry --format csv
  polyq overlay parcels.shp forest.shp --how difference --min-width 0.05 -o open.shp
  polyq overlay parcels.shp bands.shp --how identity --snap 0.2 -o pieces.shp
  polyq overlay roads.shp rivers.shp --dimension point -o bridges.shp
  polyq overlay claims.shp --measure --units ha --no-geometry --format csv`,
		Args: cobra.RangeArgs(1, 2),
	}
	addChoice(cmd, &mode, "how", overlay.Intersection, overlay.Modes(), "which pieces to write")
	addChoice(cmd, &dimension, "dimension", "", dimensionWords, "keep only this kind of what a pair shares")
	cmd.Flags().BoolVar(&measure, "measure", false, "write the area or length of each intersection in place of its geometry")
	cmd.Flags().Var(&snap, "snap", "first move RIGHT onto LEFT where they are within this distance")
	a.addMinWidthFlag(cmd)
	p.addFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if measure && cmp.Or(a.format, loaders.FormatOf(a.output)) == loaders.CSV {
			a.noGeometry = true // or each row would start with an empty cell
		}
		if len(files) == 1 {
			return a.selfOverlay(ctx, cmd, files[0], measure)
		}
		if measure && (mode != overlay.Intersection || a.minWidth.given) {
			return usage("--measure makes no geometry, so it goes with neither --how nor --min-width")
		}
		if dimension != "" && mode != overlay.Intersection && mode != overlay.Identity && mode != overlay.Union {
			return usage("--dimension chooses among what pairs share, so it needs --how intersection, identity or union")
		}
		left, right, err := p.openBoth(files, mode == overlay.Union || mode == overlay.SymmetricDifference)
		if err != nil {
			return err
		}
		a.movesBorders = snap.given
		options := slices.Concat(p.pairingOptions(), snap.snapOptions(), a.minWidthOptions(), when(measure, polyq.Measure()))
		if dimension != "" {
			options = append(options, polyq.Dimension(geom.Dimension(slices.Index(dimensionWords, dimension))))
		}
		return a.deliver(ctx, polyq.Overlay(left, right, mode, options...))
	})
}

func (a *app) selfOverlay(ctx context.Context, cmd *cobra.Command, file string, measure bool) error {
	for _, flag := range []string{"how", "dimension", "snap", "pairs", "select", "left-select", "right-select", "left-where", "right-where", "left-layer", "right-layer"} {
		if cmd.Flags().Changed(flag) {
			return usage("--" + flag + " needs two layers")
		}
	}
	layer, err := a.openSelected(file, false, a.searchOptions()...)
	if err != nil {
		return err
	}
	options := slices.Concat(a.minWidthOptions(), a.unitOptions(), when(measure, polyq.Measure()))
	return a.deliver(ctx, polyq.SelfOverlay(layer, options...))
}

func (f *flags) addMinWidthFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&f.minWidth, "min-width", "drop slivers: polygons narrower than this, and in a dissolve such holes")
}

func (f *flags) minWidthOptions() []polyq.Option {
	return f.minWidth.options(polyq.MinWidth, polyq.MinWidth)
}
