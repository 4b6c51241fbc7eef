package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

type query struct {
	*app
	point, window, nearest         numbers
	region, enclosure, containment string
	rightLayer                     string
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
	set.StringVar(&q.rightLayer, "right-layer", "", "read the layer of this `name` from G")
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

func (q *query) run(ctx context.Context, files []string) error {
	if q.k < 1 || q.nearest.values == nil && (q.k != 1 || q.distance.given) {
		return usage("-k, which must be 1 or more, and --distance go with --nearest")
	}
	if q.rightLayer != "" && !namesFile(cmp.Or(q.region, q.enclosure, q.containment)) {
		return usage("--right-layer goes with a G that is a file")
	}
	layer, err := q.openSelected(files[0], !q.count, q.searchOptions()...)
	if err != nil {
		return err
	}
	result, err := q.ask(layer)
	if err != nil {
		return err
	}
	return q.deliver(ctx, result)
}

func (q *query) ask(layer *polyq.Layer) (*polyq.Layer, error) {
	if v := q.nearest.values; v != nil {
		return layer.Nearest(orb.Point(v), q.k, append(q.unitOptions(), q.distance.distanceOptions()...)...), nil
	}
	options := slices.Concat(q.crsOptions(), q.planarOptions(), when(q.approximate, polyq.Approximate()))
	if v := q.point.values; v != nil {
		return layer.Point(orb.Point(v), options...), nil
	}
	if q.window.values != nil {
		return layer.Window(q.window.bound(), options...), nil
	}
	g, err := q.geometry(cmp.Or(q.region, q.enclosure, q.containment))
	switch {
	case err != nil:
		return nil, err
	case q.enclosure != "":
		return layer.Enclosure(g, options...), nil
	case q.containment != "":
		return layer.Containment(g, options...), nil
	}
	return layer.Region(g, options...), nil
}

// namesFile reports whether a G is the name of a file, which may be missing, and not GeoJSON or WKT.
func namesFile(text string) bool {
	_, err := os.Stat(text)
	looksLikeText := strings.ContainsAny(text, "({") || strings.HasSuffix(strings.ToUpper(text), " EMPTY")
	return err == nil || text != "" && !looksLikeText
}

// geometry returns the layer that a G stands for.
func (q *query) geometry(text string) (*polyq.Layer, error) {
	if namesFile(text) {
		q.inputs = append(q.inputs, text)
		return q.openSide("right", text, q.rightLayer, attributesIf(false), q.systemOptions())
	}
	const name = "the query geometry"
	g, err := loaders.ParseGeometry(text)
	if err != nil {
		return nil, fmt.Errorf("%w: %s: %w", errUsage, name, err)
	}
	q.readsGeometry = true
	return polyq.FromGeometries([]orb.Geometry{g}, append(q.sourceOptions(), polyq.Name(name))...), nil
}
