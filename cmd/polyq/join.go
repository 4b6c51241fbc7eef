package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/processor"
)

type join struct {
	pairing
	predicate            processor.Predicate
	distance             length
	how                  string
	largest, approximate bool
}

func (a *app) joinVerb() *cobra.Command {
	j := &join{pairing: pairing{app: a}}
	cmd := &cobra.Command{
		Use:   "join LEFT RIGHT",
		Short: "Pair the features of two layers by a predicate",
		Long: `Join writes a feature for each pair of rows for which "LEFT predicate RIGHT" holds. It has the left
geometry, left_id, right_id and the fields of both.`,
		Example: `  polyq join parcels.shp bands.shp --predicate within -o inside.geojson
  polyq join parcels.shp parcels.shp --predicate touches --pairs
  polyq join wells.csv rivers.shp --predicate dwithin --distance 100 --count
  polyq join parcels.shp zones.shp --largest --how left -o zoned.shp`,
		Args: cobra.ExactArgs(2),
	}
	addChoice(cmd, &j.predicate, "predicate", processor.Intersects, processor.Predicates(), "how a left feature must lie to a right one")
	cmd.Flags().Var(&j.distance, "distance", "the distance of dwithin: in the units of the coordinates, or with its own, as in 100m")
	addChoice(cmd, &j.how, "how", "inner", []string{"inner", "left"}, "left keeps the left rows that have no partner")
	cmd.Flags().BoolVar(&j.largest, "largest", false, "keep only each left row's largest overlap, with its area or length")
	cmd.Flags().BoolVar(&j.approximate, "approximate", false, "stop after the rasters, and mark each pair as sure or not")
	j.addFlags(cmd)
	return a.verb(cmd, j.run)
}

func (j *join) run(ctx context.Context, files []string) error {
	switch {
	case j.distance.given != (j.predicate == processor.DWithin):
		return usage("--predicate dwithin and --distance go together")
	case j.largest && (j.approximate || j.predicate != processor.Intersects):
		return usage("--largest goes with neither --predicate nor --approximate")
	}
	left, right, err := j.openBoth(files, false)
	if err != nil {
		return err
	}
	options := slices.Concat(j.pairingOptions(),
		j.distance.distanceOptions(),
		when(j.how == "left", polyq.KeepUnmatched()),
		when(j.largest, polyq.Largest()),
		when(j.approximate, polyq.Approximate()))
	return j.deliver(ctx, polyq.Join(left, right, j.predicate, options...))
}
