package main

import (
	"context"

	"github.com/spf13/cobra"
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
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		layer, err := a.openSelected(files[0], !a.count)
		if err != nil {
			return err
		}
		return a.deliver(ctx, layer)
	})
}
