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
		Long: `Index checks and indexes a layer, and saves it with its attributes and its coordinate system. Every verb takes
the result in place of the file, and reads only the parts that it needs. Rows keep their numbers, so a row that
--invalid skip leaves out stays, without a geometry.`,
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
