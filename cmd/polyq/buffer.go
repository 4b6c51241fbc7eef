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
		field, unit   string
	)
	cmd := &cobra.Command{
		Use:   "buffer LAYER --distance D | --distance-field FIELD",
		Short: "Grow each feature by a distance, or shrink polygons",
		Long: `Buffer writes each feature with the area that lies within a distance of it. A negative distance shrinks
polygons. A feature of which nothing is left keeps its row, with no geometry. With a unit, the distance is measured
on the ellipsoid in longitude and latitude. A null in --distance-field leaves its row with no geometry too.`,
		Example: `  polyq buffer rivers.shp --distance 100m | polyq dissolve - -o wet.shp
  polyq buffer parcels.shp --distance=-10 --corners mitre -o inner.shp
  polyq buffer wells.geojson --distance-field radius --distance-unit m -o zones.gpkg`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().Var(&distance, "distance", "how far to grow, with m, km, ft or mi, or in the unit of a projected system; negative to shrink")
	cmd.Flags().StringVar(&field, "distance-field", "", "take each feature's distance from this `field`")
	addChoice(cmd, &unit, "distance-unit", "", []string{"m", "km", "ft", "mi"}, "the unit of the numbers in --distance-field, if not that of a projected system")
	cmd.MarkFlagsMutuallyExclusive("distance", "distance-field")
	addChoice(cmd, &ends, "ends", "round", []string{"round", "flat", "square"}, "the shape at the ends of lines, and around points")
	addChoice(cmd, &corners, "corners", "round", []string{"round", "mitre"}, "the shape of corners")
	cmd.Flags().Float64Var(&mitreLimit, "mitre-limit", 5, "cut off a mitre at `N` times the distance from its vertex")
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		switch {
		case !distance.given && field == "":
			return usage("buffer needs --distance or --distance-field")
		case unit != "" && field == "":
			return usage("--distance-unit goes with --distance-field")
		case cmd.Flags().Changed("mitre-limit") && corners != "mitre":
			return usage("--mitre-limit goes with --corners mitre")
		}
		options := a.surfaceOptions()
		if field != "" && a.fields != nil { // the job needs its field, even if --select leaves that out
			options = append(options, polyq.Select(a.fields...))
			a.fields = nil
		}
		layer, err := a.openSelected(files[0], !a.count || field != "")
		if err != nil {
			return err
		}
		options = append(options, when(ends == "flat", polyq.FlatEnds())...)
		options = append(options, when(ends == "square", polyq.SquareEnds())...)
		options = append(options, when(corners == "mitre", polyq.MitredCorners(mitreLimit))...)
		switch onGround, hasUnit := distance.onGround(); {
		case unit != "":
			lengths := map[string]polyq.Length{"m": polyq.Metre, "km": polyq.Kilometre, "ft": polyq.Foot, "mi": polyq.Mile}
			return a.deliver(ctx, polyq.BufferByField(layer, field, lengths[unit], options...))
		case field != "":
			return a.deliver(ctx, polyq.BufferByField(layer, field, 1, options...))
		case hasUnit:
			return a.deliver(ctx, polyq.Buffer(layer, onGround, options...))
		}
		return a.deliver(ctx, polyq.Buffer(layer, distance.Value, options...))
	})
}
