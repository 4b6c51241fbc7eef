package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) bufferVerb() *cobra.Command {
	var (
		distance      = length{signed: true}
		ends, corners string
		mitreLimit    float64
	)
	cmd := &cobra.Command{
		Use:   "buffer LAYER --distance D",
		Short: "Grow each feature by a distance, or shrink polygons",
		Long: `Buffer writes each feature with the area that lies within a distance of it. A negative distance shrinks
polygons. A feature of which nothing is left keeps its row, with no geometry. With a unit, the distance is measured
on the ellipsoid in longitude and latitude.`,
		Example: `  polyq buffer rivers.shp --distance 100m | polyq dissolve - -o wet.shp
  polyq buffer parcels.shp --distance=-10 --corners mitre -o inner.shp`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().Var(&distance, "distance", "how far to grow, with m, km, ft or mi, or in the unit of a projected system; negative to shrink")
	addChoice(cmd, &ends, "ends", "round", []string{"round", "flat", "square"}, "the shape at the ends of lines, and around points")
	addChoice(cmd, &corners, "corners", "round", []string{"round", "mitre"}, "the shape of corners")
	cmd.Flags().Float64Var(&mitreLimit, "mitre-limit", 5, "cut off a mitre at `N` times the distance from its vertex")
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		switch {
		case !distance.given:
			return usage("buffer needs --distance")
		case cmd.Flags().Changed("mitre-limit") && corners != "mitre":
			return usage("--mitre-limit goes with --corners mitre")
		}
		layer, err := a.openSelected(files[0], !a.count)
		if err != nil {
			return err
		}
		options := a.surfaceOptions()
		options = append(options, when(ends == "flat", polyq.FlatEnds())...)
		options = append(options, when(ends == "square", polyq.SquareEnds())...)
		options = append(options, when(corners == "mitre", polyq.MitredCorners(mitreLimit))...)
		if onGround, ok := distance.onGround(); ok {
			return a.deliver(ctx, polyq.Buffer(layer, onGround, options...))
		}
		return a.deliver(ctx, polyq.Buffer(layer, distance.Value, options...))
	})
}
