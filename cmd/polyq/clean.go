package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) cleanVerb() *cobra.Command {
	var snap, gaps length
	cmd := &cobra.Command{
		Use:   "clean LAYER",
		Short: "Remove the overlaps and narrow gaps between polygons",
		Long: `Clean gives each overlap, and each enclosed gap narrower than --gaps, to the row that shares the longest border
with it. Neighbours then have the same vertices along their border. Rows keep their order and fields, and those far
from any fault do not change. A row that lay wholly in others may be left with no geometry, and a warning counts those.`,
		Example: `  polyq clean parcels.shp --gaps 0.5 -o tidy.shp
  polyq clean counties.shp --snap 10m --gaps 50m -o tidy.geojson`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().Var(&snap, "snap", "first move together the borders that lie within this distance")
	cmd.Flags().Var(&gaps, "gaps", "fill the enclosed gaps that are narrower than this")
	return a.eachFeatureVerb(cmd, func(layer *polyq.Layer) *polyq.Layer {
		a.movesBorders = true
		return polyq.Clean(layer, slices.Concat(snap.snapOptions(), gaps.gapOptions(), a.surfaceOptions())...)
	})
}

func (l *length) snapOptions() []polyq.Option { return l.options(polyq.Snap, polyq.Snap) }

func (l *length) gapOptions() []polyq.Option { return l.options(polyq.Gaps, polyq.Gaps) }
