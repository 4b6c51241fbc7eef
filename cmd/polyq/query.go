package main

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/polyq/polyq/internal/fields"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

type query struct {
	*app
	point, window, nearest         numbers
	region, enclosure, containment string
	k                              int
	distance                       length
	approximate                    bool
}

func (a *app) queryVerb() *cobra.Command {
	q := &query{app: a, point: numbers{form: "X,Y"}, window: numbers{form: "X0,Y0,X1,Y1"}, nearest: numbers{form: "X,Y"}}
	cmd := &cobra.Command{
		Use:   "query LAYER",
		Short: "Find the features at a point, or in, around or near a geometry",
		Long: `Query writes the features that answer one question, each with its row_id. A boundary belongs to its polygon.
G is a file, whose features count as one geometry, or GeoJSON or WKT text.`,
		Example: `  polyq query parcels.shp --point 505000,6205000
  polyq query parcels.shp --enclosure reserve.geojson -o inside.shp
  polyq query parcels.shp --region 'LINESTRING (500100 6200100, 503000 6204000)' --count
  polyq query parcels.polyq --nearest 505000,6205000 -k 5`,
		Args: cobra.ExactArgs(1),
	}
	set := cmd.Flags()
	set.Var(&q.point, "point", "the features that hold this point")
	set.Var(&q.window, "window", "the features that meet this rectangle")
	set.StringVar(&q.region, "region", "", "the features that meet `G`")
	set.StringVar(&q.enclosure, "enclosure", "", "the features that lie wholly in `G`")
	set.StringVar(&q.containment, "containment", "", "the features that wholly hold `G`")
	set.Var(&q.nearest, "nearest", "the features nearest to this point, with their distance")
	set.IntVarP(&q.k, "neighbours", "k", 1, "find the `N` nearest")
	set.Var(&q.distance, "distance", "the greatest distance of --nearest")
	set.BoolVar(&q.approximate, "approximate", false, "stop after the rasters, and mark each feature as sure or not")
	questions := []string{"point", "window", "region", "enclosure", "containment", "nearest"}
	cmd.MarkFlagsOneRequired(questions...)
	cmd.MarkFlagsMutuallyExclusive(questions...)
	cmd.MarkFlagsMutuallyExclusive("nearest", "approximate")
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	a.addSearchFlags(cmd)
	return a.verb(cmd, q.run)
}

var rowField = loaders.Field{Name: "row_id", Type: loaders.Int}

// answer is a result of any query.
type answer struct {
	row   int
	extra any
}

func (q *query) run(ctx context.Context, files []string) error {
	if q.k < 1 || q.nearest.values == nil && (q.k != 1 || q.distance.given) {
		return usage("-k, which must be 1 or more, and --distance go with --nearest")
	}
	in, err := q.openSelected(files[0], access{attributes: !q.count, searched: true})
	if err != nil {
		return err
	}
	g, err := q.geometry(ctx, in)
	if err != nil {
		return err
	}
	b, err := q.whole(in)
	if err != nil {
		return err
	}
	added := []loaders.Field{rowField}
	if q.nearest.values != nil {
		added = append(added, loaders.Field{Name: "distance", Type: loaders.Float})
		q.warnOfDegrees(in.schema.CRS, "distances are")
	} else if q.approximate {
		added = append(added, sureField)
	}
	if extent, ok := b.layer.Bound(); ok && g != nil && q.nearest.values == nil && !extent.Intersects(g.Bound()) {
		q.warn("the query lies outside the extent of " + in.path + "; is it in the same coordinate system, with x first?")
	}
	schema, _ := in.selected()
	schema.Fields, q.noun = fields.Single(added, schema.Fields), "feature"
	return q.writeFeatures(schema, func(w *loaders.Writer) error {
		return drain(q.app, q.ask(b, g), features(w, func(found answer) (loaders.Feature, error) {
			return b.feature(found.row, []any{b.number(found.row), found.extra}[:len(added)]...)
		}))
	})
}

func (q *query) ask(b *batch, g orb.Geometry) iter.Seq2[answer, error] {
	options := []processor.Option{processor.Record(&q.stats), processor.Filter(b.keep())}
	if q.distance.given {
		options = append(options, processor.Distance(q.distance.value))
	}
	var rows iter.Seq2[int, error]
	predicate := processor.Intersects
	switch {
	case q.nearest.values != nil:
		return mapped(b.layer.Nearest(g.(orb.Point), q.k, options...), func(n processor.Neighbour) answer { return answer{n.Row, n.Distance} })
	case q.point.values != nil:
		rows = b.layer.Point(g.(orb.Point), options...)
	case q.window.values != nil:
		rows = b.layer.Window(g.Bound(), options...)
	case q.enclosure != "":
		rows, predicate = b.layer.Enclosure(g, options...), processor.CoveredBy
	case q.containment != "":
		rows, predicate = b.layer.Containment(g, options...), processor.Covers
	default:
		rows = b.layer.Region(g, options...)
	}
	if q.approximate {
		return mapped(b.layer.Approximate(predicate, g, options...), func(guess processor.Guess) answer { return answer{guess.Row, guess.Sure} })
	}
	return mapped(rows, func(row int) answer { return answer{row: row} })
}

// geometry returns what the question is about.
func (q *query) geometry(ctx context.Context, layer *input) (orb.Geometry, error) {
	if v := slices.Concat(q.point.values, q.nearest.values); v != nil {
		return orb.Point(v), nil
	}
	if v := q.window.values; v != nil {
		return orb.Point(v[:2]).Bound().Extend(orb.Point(v[2:])), nil
	}
	text := cmp.Or(q.region, q.enclosure, q.containment)
	in := &input{path: "the query geometry"}
	if _, err := os.Stat(text); err == nil || !strings.ContainsAny(text, "({") && !strings.HasSuffix(strings.ToUpper(text), " EMPTY") {
		if in, err = q.open(text, access{}); err != nil {
			return nil, err
		}
		if _, err := q.commonCRS(layer, in); err != nil {
			return nil, err
		}
		q.inputs = append(q.inputs, text)
	} else {
		g, err := loaders.ParseGeometry(text)
		if err != nil {
			return nil, fmt.Errorf("%w: %s: %w", errUsage, in.path, err)
		}
		in.table = &loaders.Table{Geometries: []orb.Geometry{g}}
	}
	b, err := q.whole(in)
	if err != nil {
		return nil, err
	}
	var union processor.Group
	for union, err = range processor.Dissolve(ctx, b.layer, [][]int{slices.Collect(b.each)}) {
		if _, mixed := union.Geometry.(orb.Collection); mixed {
			return nil, fmt.Errorf("%s mixes points, lines and polygons; ask about each kind on its own", in.path)
		}
	}
	return union.Geometry, err
}
