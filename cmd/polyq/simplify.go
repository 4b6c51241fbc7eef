package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) simplifyVerb() *cobra.Command {
	var tolerance length
	cmd := &cobra.Command{
		Use:   "simplify LAYER --tolerance D",
		Short: "Drop vertices, and keep shared borders shared",
		Long: `Simplify drops vertices of lines and polygons, and moves none. No border strays further than the tolerance. Shared
borders stay shared, nothing comes to cross or to change sides, and no ring vanishes.`,
		Example: `  polyq simplify communes.gpkg --tolerance 50m --precision 5 -o web.geojson`,
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().Var(&tolerance, "tolerance", "how far a border may stray, with m, km, ft or mi, or in the unit of a projected system")
	a.addSelectionFlags(cmd, "", "")
	a.addOutputFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if !tolerance.given {
			return usage("simplify needs --tolerance")
		}
		layer, err := a.openSelected(files[0], !a.count)
		if err != nil {
			return err
		}
		a.movesBorders = true
		if onGround, ok := tolerance.onGround(); ok {
			return a.deliver(ctx, polyq.Simplify(layer, onGround, a.surfaceOptions()...))
		}
		return a.deliver(ctx, polyq.Simplify(layer, tolerance.Value, a.surfaceOptions()...))
	})
}
