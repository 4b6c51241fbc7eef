package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/loaders"
)

func (a *app) convertVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE",
		Short: "Write a layer in another format",
		Long:  "Convert copies a layer, exactly but for the repair of invalid geometry, which --invalid trust leaves as it is.",
		Example: `  polyq convert parcels.shp -o parcels.geojson
  polyq convert wells.csv --where "depth > 30" --select name,depth -o deep.shp
  polyq convert parcels.zip --format geojsonseq | head`,
		Args: cobra.ExactArgs(1),
	}
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(_ context.Context, files []string) error {
		in, err := a.openSelected(files[0], access{attributes: !a.count, streamed: true})
		if err != nil {
			return err
		}
		schema, _ := in.selected()
		in.collections, a.noun = true, "feature"
		return a.writeFeatures(schema, func(w *loaders.Writer) error {
			for b, err := range a.batches(in) {
				if err != nil {
					return err
				}
				rows := func(yield func(int, error) bool) { b.each(func(row int) bool { return yield(row, nil) }) }
				if err := drain(a, rows, features(w, func(row int) (loaders.Feature, error) { return b.feature(row) })); err != nil {
					return err
				}
				a.progress(b.offset+b.layer.Len(), in.rows)
			}
			return nil
		})
	})
}
