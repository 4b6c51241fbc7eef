package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/processor"
)

// unweighted lists the aggregates that need no zone.
const unweighted = "sum, mean, median, min, max, first, mode, distinct, list"

// grouping is the flags that put rows into groups, and aggregate them.
type grouping struct {
	by, aggregates []string
	wide           bool
}

func (g *grouping) addGroupingFlags(cmd *cobra.Command, of, functions string) {
	cmd.Flags().StringArrayVar(&g.by, "by", nil, "group by these `fields` or expressions"+of+", as in 'F, YEAR(G) AS year'")
	cmd.Flags().StringArrayVar(&g.aggregates, "agg", nil, "add these `aggregates`, as in 'sum(F),mean(G) AS name': "+functions)
	cmd.Flags().BoolVar(&g.wide, "wide", false, "turn the last field of --by into columns, as in count_farm and count_town")
}

func (g *grouping) groupingOptions() []polyq.Option {
	return append(when(g.wide, polyq.Wide()), polyq.By(g.by...), polyq.Aggregate(g.aggregates...))
}

type summarize struct {
	pairing
	grouping
	predicate processor.Predicate
	distance  length
}

func (a *app) summarizeVerb() *cobra.Command {
	s := &summarize{pairing: pairing{app: a}}
	cmd := &cobra.Command{
		Use:   "summarize ZONES DATA",
		Short: "Total the features of one layer in each zone of another",
		Long: `Summarize writes each zone, with its geometry and fields; with --by, once for each class that it has. It adds

  count   how many features share some area or length with the zone, or are points that it covers
  area    for polygons, the ground that they cover in the zone, each bit of it once
  share   that, as a part of the zone, from 0 to 1
  length  for lines, the sum of their lengths in the zone

and a field such as sum_F for each aggregate. Apportion sums each value times the part of its feature that lies
in the zone: for people or money. Wmean weights by the area or length in the zone: for rates.`,
		Example: `  polyq summarize parcels.shp bands.shp --by ELEV_MIN --units ha --no-geometry -o table.csv
  polyq summarize catchments.shp tracts.shp --agg 'apportion(pop),wmean(rent)' -o people.shp
  polyq summarize counties.shp farms.shp --predicate covers --agg 'sum(cows)' -o cows.shp`,
		Args: cobra.ExactArgs(2),
	}
	s.addGroupingFlags(cmd, " of DATA", unweighted+", apportion, wmean")
	addChoice(cmd, &s.predicate, "predicate", "", processor.Predicates(), "count a feature if ZONE predicate FEATURE holds")
	cmd.Flags().Var(&s.distance, "distance", "the distance of dwithin: with its unit, as in 100m, or in that of a projected system")
	s.addSideFlags(cmd, "ZONES", "DATA")
	cmd.Flags().Lookup("select").Usage = "keep only these `fields` of ZONES"
	cmd.Flags().Lookup("right-select").Usage = "check that --by or --agg uses these `fields` of DATA; no others of it are written"
	s.addOutputFlags(cmd)
	s.addSearchFlags(cmd)
	return a.verb(cmd, s.run)
}

func (s *summarize) run(ctx context.Context, files []string) error {
	if s.distance.given != (s.predicate == processor.DWithin) {
		return usage("--predicate dwithin and --distance go together")
	}
	zones, err := s.openSide("left", files[0], s.leftLayer, s.searchOptions(), overrideOptions(s.leftCRS))
	if err != nil {
		return err
	}
	named := len(s.by)+len(s.aggregates) > 0 || s.given() || s.rightOnly.given()
	data, err := s.openSide("right", files[1], s.rightLayer, attributesIf(named), s.searchOptions(), overrideOptions(s.rightCRS))
	if err != nil {
		return err
	}
	options := slices.Concat(s.pairingOptions(), s.groupingOptions(), s.distance.distanceOptions())
	return s.deliver(ctx, polyq.Summarize(zones, data, append(options, polyq.Predicate(s.predicate))...))
}
