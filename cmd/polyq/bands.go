package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) bandsVerb() *cobra.Command {
	var field, extent, extentLayer string
	cmd := &cobra.Command{
		Use:   "bands CONTOURS",
		Short: "Make the polygons between contour lines",
		Long: `Bands writes the polygons between contour lines, with the heights that each lies between: F_min and F_max for
--field F, or z_min and z_max from the lines' Z. They tile the convex hull of the lines, or the polygons of --extent.
Gaps in a line are bridged, and an end near the edge is led to it. Beyond the lowest and the highest level, the open
end is null. Where the lines leave ground undecided or contradict each other, both fields are null, with a warning.`,
		Example: `  polyq bands contours.shp --field ELEV -o bands.gpkg
  polyq bands contours.shp --field ELEV --extent parcels.shp -o farms.gpkg`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringVar(&field, "field", "", "take each line's height from this `field`, and not from its Z")
	cmd.Flags().StringVar(&extent, "extent", "", "tile the polygons of this `layer`, and not the hull of the lines")
	cmd.Flags().StringVar(&extentLayer, "extent-layer", "", "the `name` of the extent's layer, in a file that has several")
	a.addWhereFlag(cmd, "", "")
	a.addOutputFlags(cmd)
	a.addIgnoreCRSFlag(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if extent == "" && extentLayer != "" {
			return usage("--extent-layer needs --extent")
		}
		contours, err := a.open(files[0], a.selectionOptions(), a.unitOptions(), attributesIf(field != "" || a.given()))
		if err != nil {
			return err
		}
		options := append(slices.Concat(a.systemOptions(), a.crsOptions(), a.planarOptions()), polyq.HeightField(field))
		if extent != "" {
			a.inputs = append(a.inputs, extent)
			polygons, err := a.open(extent, attributesIf(false), []polyq.Option{polyq.LayerName(extentLayer)})
			if err != nil {
				return err
			}
			options = append(options, polyq.Extent(polygons))
		}
		return a.deliver(ctx, polyq.Bands(contours, options...))
	})
}
