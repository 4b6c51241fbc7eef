package main

import (
	"context"
	"iter"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders"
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
	cmd.Flags().Var(&j.distance, "distance", "the distance of dwithin, in the units of the coordinates")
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
	if err := j.open(files, false); err != nil {
		return err
	}
	if j.distance.given {
		j.warnOfDegrees(j.crs, "the distance is")
	}
	job := pairJob{leftGeometry: true, reach: j.distance.value}
	if j.largest {
		job.extra = j.sizeField
	} else if j.approximate {
		job.extra = func(geom.Dimension) loaders.Field { return sureField }
	}
	job.run = func(left *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
		if j.distance.given {
			options = append(options, processor.Distance(j.distance.value))
		}
		if j.how == "left" {
			options = append(options, processor.KeepUnmatched())
		}
		switch right := j.right.layer; {
		case j.largest:
			return mapped(processor.Measure(ctx, left, right, append(options, processor.Largest())...), measured)
		case j.approximate:
			return mapped(processor.ApproximateJoin(ctx, left, right, j.predicate, options...),
				func(g processor.PairGuess) match { return match{Pair: g.Pair, extra: g.Sure} })
		default:
			return mapped(processor.Join(ctx, left, right, j.predicate, options...), func(p processor.Pair) match { return match{Pair: p} })
		}
	}
	return j.do(job)
}

var sureField = loaders.Field{Name: "sure", Type: loaders.Bool}

func measured(o processor.Overlap) match { return match{Pair: o.Pair, extra: o.Size} }

// sizeField names what is measured between layers whose lower dimension is given.
func (p *pairing) sizeField(dim geom.Dimension) loaders.Field {
	name := "area"
	switch dim {
	case geom.Points:
		return loaders.Field{Name: "points", Type: loaders.Float}
	case geom.Lines:
		name = "length"
	}
	p.warnOfDegrees(p.crs, "each "+name+" is")
	return loaders.Field{Name: name, Type: loaders.Float}
}
