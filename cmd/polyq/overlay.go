package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/overlay"
)

func (a *app) overlayVerb() *cobra.Command {
	var (
		p       = pairing{app: a}
		mode    overlay.Mode
		measure bool
	)
	cmd := &cobra.Command{
		Use:   "overlay LEFT RIGHT",
		Short: "Cut two layers by each other",
		Long: `Overlay writes the pieces that two layers cut each other into, with left_id, right_id and the fields of both.

  intersection          what each pair of features shares
  difference            what is left of each left feature
  identity              both of those
  symmetric_difference  what is left of each feature, on either side
  union                 all of those
  clip                  what lies, of each left feature, in any right one`,
		Example: `  polyq overlay parcels.shp bands.shp --where 'ELEV_MIN >= 500' -o high.geojson
  polyq overlay parcels.shp bands.shp --measure --format csv
  polyq overlay parcels.shp forest.shp --how difference --min-width 0.05 -o open.shp`,
		Args: cobra.ExactArgs(2),
	}
	addChoice(cmd, &mode, "how", overlay.Intersection, overlay.Modes(), "which pieces to write")
	cmd.Flags().BoolVar(&measure, "measure", false, "write the area or length of each intersection in place of its geometry")
	a.addMinWidthFlag(cmd)
	p.addFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if measure && (mode != overlay.Intersection || a.minWidth.given) {
			return usage("--measure makes no geometry, so it goes with neither --how nor --min-width")
		}
		left, right, err := p.openBoth(files, mode == overlay.Union || mode == overlay.SymmetricDifference)
		if err != nil {
			return err
		}
		options := slices.Concat(p.pairingOptions(), a.minWidthOptions(), when(measure, polyq.Measure()))
		return a.deliver(ctx, polyq.Overlay(left, right, mode, options...))
	})
}

func (f *flags) addMinWidthFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&f.minWidth, "min-width", "drop slivers: polygons narrower than this, and in a dissolve such holes")
}

func (f *flags) minWidthOptions() []polyq.Option {
	return f.minWidth.options(polyq.MinWidth, polyq.MinWidth)
}
