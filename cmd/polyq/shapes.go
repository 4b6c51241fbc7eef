package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) centroidVerb() *cobra.Command {
	var inside bool
	cmd := &cobra.Command{
		Use:   "centroid LAYER",
		Short: "Replace each geometry by its centre, or by a point inside it",
		Long: `Centroid writes each feature with its centre of mass, which may lie outside it. With --inside, the point is one that
lies in the feature, near its middle.`,
		Example: `  polyq centroid parcels.shp --inside -o labels.shp`,
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&inside, "inside", false, "give a point that lies in the feature")
	return a.eachFeatureVerb(cmd, func(layer *polyq.Layer) *polyq.Layer {
		return polyq.Centroid(layer, append(a.planarOptions(), when(inside, polyq.Inside())...)...)
	})
}

func (a *app) hullVerb() *cobra.Command {
	return a.eachFeatureVerb(&cobra.Command{
		Use:     "hull LAYER",
		Short:   "Replace each geometry by its convex hull",
		Long:    `Hull writes each feature with its convex hull: a polygon, or a line or a point if that has no area.`,
		Example: `  polyq dissolve sightings.csv --by species | polyq hull - -o ranges.gpkg`,
		Args:    cobra.ExactArgs(1),
	}, func(layer *polyq.Layer) *polyq.Layer { return polyq.Hull(layer, a.planarOptions()...) })
}

func (a *app) gridVerb() *cobra.Command {
	var (
		size  length
		shape string
	)
	cmd := &cobra.Command{
		Use:   "grid LAYER --size D",
		Short: "Make squares or hexagons over a layer's extent",
		Long: `Grid writes the cells that cover a layer's extent. They lie on multiples of the size from the origin, which the fields
grid_col and grid_row count. In longitude and latitude the size holds in the middle of the extent, and the grid is
refused if cells elsewhere would be over 2% off: use --crs, or --planar for a size in degrees.`,
		Example: `  polyq grid parcels.shp --size 500m --shape hexagon -o cells.gpkg`,
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().Var(&size, "size", "the distance between the centres of neighbours, with m, km, ft or mi, or in the unit of a projected system")
	addChoice(cmd, &shape, "shape", "square", []string{"square", "hexagon"}, "the shape of a cell")
	a.addWhereFlag(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if !size.given {
			return usage("grid needs --size")
		}
		layer, err := a.openSelected(files[0], false)
		if err != nil {
			return err
		}
		options := append(a.surfaceOptions(), when(shape == "hexagon", polyq.Hexagons())...)
		if onGround, ok := size.onGround(); ok {
			return a.deliver(ctx, polyq.Grid(layer, onGround, options...))
		}
		return a.deliver(ctx, polyq.Grid(layer, size.Value, options...))
	})
}
