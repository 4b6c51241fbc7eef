package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) dissolveVerb() *cobra.Command {
	var g grouping
	cmd := &cobra.Command{
		Use:   "dissolve LAYER",
		Short: "Unite all features, or those that agree in a field",
		Long: `Dissolve writes one feature for each value of --by, in the order in which they first occur, or one for the
whole layer. It has the union of the geometries, the fields of --by, a count of the features, and a field such as
sum_F for each aggregate. With --no-geometry it builds no union, unless another flag needs one.`,
		Example: `  polyq dissolve parcels.shp --by LAND_USE --agg 'sum(VALUE),distinct(OWNER)' -o uses.shp
  polyq dissolve parcels.shp --by 'COUNTY, LAND_USE' --agg 'sum(AREA()) AS ha' --units ha --wide -o counties.shp
  polyq dissolve bands.shp --where 'ELEV_MIN >= 500' -o high.geojson`,
		Args: cobra.ExactArgs(1),
	}
	g.addGroupingFlags(cmd, "", unweighted)
	a.addWhereFlag(cmd, "", "")
	a.addMinWidthFlag(cmd)
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		layer, err := a.openSelected(files[0], true)
		if err != nil {
			return err
		}
		options := append(a.minWidthOptions(), a.unitOptions()...)
		return a.deliver(ctx, polyq.Dissolve(layer, append(options, g.groupingOptions()...)...))
	})
}
