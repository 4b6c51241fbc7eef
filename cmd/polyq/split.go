package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

func (a *app) splitVerb() *cobra.Command {
	p := pairing{app: a}
	cmd := &cobra.Command{
		Use:   "split LAYER LINES",
		Short: "Divide polygons and lines by other lines",
		Long: `Split writes a feature for each part that LINES divide a feature of LAYER into, with left_id and its fields. A feature
that nothing divides passes whole. The rings of polygons count as lines, and points divide the lines that they lie on.`,
		Example: `  polyq split forest.shp roads.shp -o stands.shp`,
		Args:    cobra.ExactArgs(2),
	}
	p.addSideFlags(cmd, "LAYER", "LINES")
	_ = cmd.Flags().MarkHidden("right-select") // the flag exists; no field of LINES is written
	cmd.Flags().Lookup("select").Usage = "keep only these `fields` of LAYER"
	p.addOutputFlags(cmd)
	p.addSearchFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		layer, lines, err := p.openBoth(files, false)
		if err != nil {
			return err
		}
		return a.deliver(ctx, polyq.Split(layer, lines, p.pairingOptions()...))
	})
}
