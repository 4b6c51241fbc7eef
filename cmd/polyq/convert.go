package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) convertVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE",
		Short: "Write a layer in another format",
		Long: `Convert copies a layer or a table, in any format. Invalid geometry is repaired, unless --invalid says otherwise.
It is also the verb for a job that only filters, sorts, reprojects or adds fields.`,
		Example: `  polyq convert parcels.shp -o parcels.geojson
  polyq convert wells.csv --where "depth > 30" --select name,depth -o deep.shp
  polyq convert parcels.shp --add 'ha = AREA()' --units ha --sort 'ha desc' --limit 10 -o largest.gpkg
  polyq convert parcels.zip --format geojsonseq | head`,
		Args: cobra.ExactArgs(1),
	}
	return a.eachFeatureVerb(cmd, func(layer *polyq.Layer) *polyq.Layer { return layer })
}

// eachFeatureVerb completes a verb that gives the rows of one layer, as a job changes them.
func (a *app) eachFeatureVerb(cmd *cobra.Command, job func(*polyq.Layer) *polyq.Layer) *cobra.Command {
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		layer, err := a.openSelected(files[0], !a.count)
		if err != nil {
			return err
		}
		return a.deliver(ctx, job(layer))
	})
}
