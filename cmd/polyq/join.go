package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/processor"
)

type join struct {
	pairing
	predicate            processor.Predicate
	distance             length
	how                  string
	on                   []string
	largest, approximate bool
	nearest, skipSelf    bool
	k                    int
}

func (a *app) joinVerb() *cobra.Command {
	j := &join{pairing: pairing{app: a}}
	cmd := &cobra.Command{
		Use:   "join LEFT RIGHT",
		Short: "Pair the features of two layers by a predicate, with the nearest, or by key",
		Long: `Join writes a feature for each pair of rows for which "LEFT predicate RIGHT" holds. It has the left
geometry, left_id, right_id and the fields of both. With --nearest it pairs each left feature with
the right ones that are nearest to it, the nearest first, and adds their distance. With --on it pairs
the rows whose keys match, and either layer may be a table without geometry.

A condition of --where may name both sides, as in 'kind_left <> kind_right'. Only pairs that meet it are partners.`,
		Example: `  polyq join parcels.shp bands.shp --predicate within -o inside.geojson
  polyq join parcels.shp parcels.shp --predicate touches --pairs
  polyq join wells.csv rivers.shp --predicate dwithin --distance 100 --count
  polyq join wells.csv rivers.shp --nearest -k 3 --distance 2km --units m
  polyq join parcels.shp zones.shp --largest --how left -o zoned.shp
  polyq join towns.shp towns.shp --nearest --where 'country_left <> country_right'
  polyq join counties.shp census.csv --on fips=code --how left -o people.gpkg`,
		Args: cobra.ExactArgs(2),
	}
	addChoice(cmd, &j.predicate, "predicate", processor.Intersects, processor.Predicates(), "how a left feature must lie to a right one")
	cmd.Flags().Var(&j.distance, "distance", "the distance of dwithin, or the limit of --nearest: with its unit, as in 100m, or in that of a projected system")
	addChoice(cmd, &j.how, "how", "inner", []string{"inner", "left", "semi", "anti"},
		"left also keeps the left rows that have no partner; semi keeps only those that have one, and anti only those that have none")
	cmd.Flags().StringArrayVar(&j.on, "on", nil, "pair the rows that agree in these `keys`, each FIELD or LEFT=RIGHT, with no test of geometry")
	cmd.Flags().BoolVar(&j.largest, "largest", false, "keep only each left row's largest overlap, with its area or length")
	cmd.Flags().BoolVar(&j.approximate, "approximate", false, "stop after the rasters, and mark each pair as sure or not")
	cmd.Flags().BoolVar(&j.nearest, "nearest", false, "pair each left feature with the nearest right ones, and give their distance")
	cmd.Flags().IntVarP(&j.k, "neighbours", "k", 1, "find the `N` nearest")
	cmd.Flags().BoolVar(&j.skipSelf, "skip-self", false, "leave out each row's own pair in a layer that is joined with itself")
	for _, other := range []string{"predicate", "largest", "approximate"} {
		cmd.MarkFlagsMutuallyExclusive("nearest", other)
	}
	for _, other := range []string{"predicate", "largest", "approximate", "nearest", "distance"} {
		cmd.MarkFlagsMutuallyExclusive("on", other)
	}
	j.addFlags(cmd)
	return a.verb(cmd, j.run)
}

func (j *join) run(ctx context.Context, files []string) error {
	switch {
	case j.k < 1:
		return usage("-k must be 1 or more")
	case !j.nearest && j.k != 1:
		return usage("-k goes with --nearest")
	case !j.nearest && j.distance.given != (j.predicate == processor.DWithin):
		return usage("--predicate dwithin and --distance go together")
	case j.largest && (j.approximate || j.predicate != processor.Intersects):
		return usage("--largest goes with neither --predicate nor --approximate")
	case j.approximate && (j.how == "semi" || j.how == "anti"):
		return usage("--approximate does not go with --how " + j.how)
	}
	j.byKey = j.on != nil
	left, right, err := j.openBoth(files, false)
	if err != nil {
		return err
	}
	options := slices.Concat(j.pairingOptions(),
		j.distance.distanceOptions(),
		when(j.how == "left", polyq.KeepUnmatched()),
		when(j.how == "semi", polyq.OnlyMatched()),
		when(j.how == "anti", polyq.OnlyUnmatched()),
		when(j.largest, polyq.Largest()),
		when(j.approximate, polyq.Approximate()),
		when(j.skipSelf, polyq.SkipSelf()))
	if j.byKey {
		return j.deliver(ctx, polyq.JoinOn(left, right, strings.Join(j.on, ","), options...))
	}
	if j.nearest {
		return j.deliver(ctx, polyq.JoinNearest(left, right, j.k, options...))
	}
	return j.deliver(ctx, polyq.Join(left, right, j.predicate, options...))
}
