package main

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/polyq/polyq/internal/fields"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func (a *app) dissolveVerb() *cobra.Command {
	var (
		by       []string
		minWidth length
	)
	cmd := &cobra.Command{
		Use:   "dissolve LAYER",
		Short: "Unite all features, or those that agree in a field",
		Long: `Dissolve writes one feature for each value of --by, in the order in which they first occur, or one for the
whole layer. It has the union of the geometries, the fields of --by, and a count of the features.`,
		Example: `  polyq dissolve parcels.shp --by LAND_USE -o uses.shp
  polyq dissolve bands.shp --where 'ELEV_MIN >= 500' -o high.geojson`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringSliceVar(&by, "by", nil, "group by these `fields`")
	cmd.Flags().StringVar(&a.where, "where", "", "use only the rows that meet this SQL `condition`")
	addMinWidthFlag(cmd, &minWidth)
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		a.fields = append([]string{}, by...)
		in, err := a.openSelected(files[0], access{})
		if err != nil {
			return err
		}
		b, err := a.whole(in)
		if err != nil {
			return err
		}
		groups, keys, err := groupRows(b)
		if err != nil {
			return err
		}
		schema, _ := in.selected()
		schema.Fields = fields.Single([]loaders.Field{{Name: "count", Type: loaders.Int}}, schema.Fields)
		schema.HasIDs, a.noun = false, "feature"
		unions := processor.Dissolve(ctx, b.layer, groups,
			processor.Workers(a.workers), processor.Record(&a.stats), processor.MinWidth(minWidth.value), processor.Progress(a.progress))
		err = a.writeFeatures(schema, func(w *loaders.Writer) error {
			return drain(a, unions, features(w, func(g processor.Group) (loaders.Feature, error) {
				if p, ok := g.Geometry.(orb.Point); ok {
					g.Geometry = orb.MultiPoint{p} // a shapefile cannot hold both
				}
				return loaders.Feature{Geometry: g.Geometry, Values: append([]any{int64(len(groups[g.Index]))}, keys[g.Index]...)}, nil
			}))
		})
		if err == nil {
			a.reportSlivers(minWidth, schema.CRS)
		}
		return err
	})
}

// groupRows returns the rows that agree in the selected fields, and the values that they agree in.
func groupRows(b *batch) (groups [][]int, keys [][]any, err error) {
	places := map[string]int{}
	for row := range b.each {
		values, _, err := b.appendValues(nil, row)
		if err != nil {
			return nil, nil, err
		}
		key := fmt.Sprintf("%#v", values)
		if _, seen := places[key]; !seen {
			places[key], groups, keys = len(groups), append(groups, nil), append(keys, values)
		}
		groups[places[key]] = append(groups[places[key]], row)
	}
	return groups, keys, nil
}
