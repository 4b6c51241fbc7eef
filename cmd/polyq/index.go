package main

import (
	"bufio"
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func (a *app) indexVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "index FILE -o FILE.polyq",
		Short: "Save a layer as an index file, which opens at once",
		Long: `Index builds all three layers and saves them, with the attributes and the coordinate system. Every verb takes
the result in place of the file. Rows keep their numbers, so a skipped row stays, without a geometry.`,
		Example: `  polyq index parcels.shp -o parcels.polyq
  polyq query parcels.polyq --point 505000,6205000`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringVarP(&a.output, "output", "o", "", "write this .polyq `file`")
	cmd.Flags().StringSliceVar(&a.fields, "select", nil, "keep only these `fields`")
	return a.verb(cmd, func(_ context.Context, files []string) error {
		if !isIndex(a.output) {
			return usage("-o must name a file that ends in .polyq")
		}
		a.eager = true
		in, err := a.openSelected(files[0], access{attributes: true})
		if err != nil {
			return err
		}
		b, err := a.whole(in)
		if err != nil {
			return err
		}
		a.willWriteGeometry()
		table, err := b.attributes()
		if err != nil {
			return err
		}
		a.results, a.noun = table.Len(), "feature"
		defer a.writing.since(time.Now())
		return a.writeFile(a.output, func(w *bufio.Writer) error { return indexfile.Encode(w, b.layer, table) })
	})
}

// attributes returns the selected fields of all rows, as a table without geometries.
func (b *batch) attributes() (*loaders.Table, error) {
	schema, _ := b.selected()
	table := &loaders.Table{Schema: schema}
	for row := range b.layer.Len() {
		values, id, err := b.appendValues(nil, row)
		if err != nil {
			return nil, &processor.RowError{Row: row, Err: err}
		}
		table.Geometries, table.Rows, table.IDs = append(table.Geometries, nil), append(table.Rows, values), append(table.IDs, id)
	}
	return table, nil
}
