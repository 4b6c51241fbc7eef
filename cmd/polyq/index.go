package main

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

func (a *app) indexVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "index FILE -o FILE.polyq",
		Short: "Save a layer as an index file, which opens at once",
		Long: `Index builds all three filters and saves them, with the attributes and the coordinate system. Every verb takes
the result in place of the file. Rows keep their numbers, so a skipped row stays, without a geometry.`,
		Example: `  polyq index parcels.shp -o parcels.polyq
  polyq query parcels.polyq --point 505000,6205000`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringVarP(&a.output, "output", "o", "", "write this .polyq `file`")
	cmd.Flags().StringSliceVar(&a.fields, "select", nil, "keep only these `fields`")
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		if !isIndex(a.output) {
			return usage("-o must name a file that ends in .polyq")
		}
		layer, err := a.openSelected(files[0], true)
		if err != nil {
			return err
		}
		return a.deliver(ctx, layer)
	})
}

func isIndex(path string) bool { return strings.EqualFold(filepath.Ext(path), ".polyq") }
