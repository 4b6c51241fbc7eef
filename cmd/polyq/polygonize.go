package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) polygonizeVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "polygonize LINES",
		Short: "Make the polygons that lines enclose",
		Long: `Polygonize writes a polygon for each face that the lines enclose, from the lowest up, with no fields. Lines may cross
and overlap, and the rings of polygons count as lines. Loose ends are dropped, and gaps are not closed.`,
		Example: `  polyq polygonize fences.shp -o fields.shp`,
		Args:    cobra.ExactArgs(1),
	}
	a.addWhereFlag(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		layer, err := a.openSelected(files[0], false)
		if err != nil {
			return err
		}
		return a.deliver(ctx, polyq.Polygonize(layer, a.planarOptions()...))
	})
}
