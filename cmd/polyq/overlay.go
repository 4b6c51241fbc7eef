package main

import (
	"context"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func (a *app) overlayVerb() *cobra.Command {
	var (
		p        = pairing{app: a}
		mode     overlay.Mode
		minWidth length
		measure  bool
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
	addMinWidthFlag(cmd, &minWidth)
	p.addFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if measure && (mode != overlay.Intersection || minWidth.given) {
			return usage("--measure makes no geometry, so it goes with neither --how nor --min-width")
		}
		if err := p.open(files, mode == overlay.Union || mode == overlay.SymmetricDifference); err != nil {
			return err
		}
		job := pairJob{run: func(left *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
			if measure {
				return mapped(processor.Measure(ctx, left, p.right.layer, options...), measured)
			}
			return mapped(processor.Overlay(ctx, left, p.right.layer, mode, append(options, processor.MinWidth(minWidth.value))...),
				func(piece processor.Piece) match { return match{Pair: piece.Pair, piece: piece.Geometry} })
		}}
		if measure {
			job.extra = p.sizeField
		}
		if err := p.do(job); err != nil {
			return err
		}
		a.reportSlivers(minWidth, p.crs)
		return nil
	})
}

func addMinWidthFlag(cmd *cobra.Command, minWidth *length) {
	cmd.Flags().Var(minWidth, "min-width", "drop slivers: polygons narrower than this")
}

func (a *app) reportSlivers(minWidth length, crs loaders.CRS) {
	if minWidth.given {
		a.warnOfDegrees(crs, "--min-width is")
	}
	if minWidth.given && !a.quiet {
		a.endProgress()
		fmt.Fprintf(a.stderr, "polyq: dropped %s narrower than %g\n", plural(int(a.stats.Slivers), "sliver"), minWidth.value)
	}
}
