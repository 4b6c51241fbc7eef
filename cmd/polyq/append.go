package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) appendVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "append FILE FILE...",
		Short: "Put the rows of several layers into one",
		Long: `Append writes the rows of each file in turn. Fields are matched by name, and are null where a file lacks them.
A field of several types gets one that holds all its values. The files must be in one coordinate system, or all be tables.`,
		Example: `  polyq append north.shp south.gpkg -o parcels.gpkg
  polyq append sheets/*.shp --crs EPSG:3067 -o contours.fgb`,
		Args: cobra.MinimumNArgs(1),
	}
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	a.addIgnoreCRSFlag(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) (err error) {
		layers := make([]*polyq.Layer, len(files))
		for i, file := range files {
			if layers[i], err = a.open(file); err != nil {
				return err
			}
		}
		return a.deliver(ctx, polyq.Append(layers, slices.Concat(a.selectionOptions(), a.systemOptions(), a.crsOptions(), a.unitOptions())...))
	})
}
