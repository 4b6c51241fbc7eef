package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func (a *app) validateVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate FILE",
		Short: "List the invalid features, with the reason and the place",
		Long: `Validate prints a line of CSV for each feature that is not valid in the sense of OGC Simple Features, and
then exits with status 1. With -o it writes the places as a layer of points.`,
		Example: `  polyq validate parcels.shp
  polyq validate parcels.shp -o flaws.geojson`,
		Args: cobra.ExactArgs(1),
	}
	a.addOutputFlags(cmd)
	a.verb(cmd, func(_ context.Context, files []string) error {
		a.invalid, a.listsFlaws = processor.Skip, true
		in, err := a.open(files[0], access{streamed: true})
		if err != nil {
			return err
		}
		in.collections = true
		if err := a.writeFlaws(in); err != nil {
			return err
		}
		if a.results > 0 {
			return errors.Join(a.finish(), fmt.Errorf("%s: %d of %s invalid", in.path, a.results, plural(in.rows, "feature")))
		}
		if !a.quiet {
			fmt.Fprintf(a.stderr, "polyq: %s: %s, all valid\n", in.path, plural(in.rows, "feature"))
		}
		return nil
	})
	cmd.Flags().Lookup("output").Usage = "write the places to this `file`, in the format of its extension"
	_ = cmd.Flags().MarkHidden("invalid") // the flag exists
	return cmd
}

type flawedRow struct {
	row int
	*geom.Flaw
}

func (b *batch) flawedRows(yield func(flawedRow, error) bool) {
	report := func(row int, err error) bool {
		if flaw, ok := errors.AsType[*geom.Flaw](err); ok {
			return yield(flawedRow{b.offset + row, flaw}, nil)
		}
		return err == nil || yield(flawedRow{}, err)
	}
	for _, bad := range b.layer.Flaws() {
		if !report(bad.Row, bad) {
			return
		}
	}
	for row := 0; b.index != nil && row < b.rows; row++ { // it may have been indexed on trust
		g, err := b.geometry(row)
		if !report(row, cmp.Or(err, geom.Validate(g))) {
			return
		}
	}
}

func (a *app) writeFlaws(in *input) error {
	each := func(write func(flawedRow) error) error {
		for b, err := range a.batches(in) {
			if err != nil {
				return err
			}
			if err := drain(a, b.flawedRows, write); err != nil {
				return err
			}
		}
		return nil
	}
	if a.output == "" && cmp.Or(a.format, loaders.CSV) == loaders.CSV && !a.count {
		return a.writeFile("", func(w *bufio.Writer) error {
			fmt.Fprintln(w, "row_id,reason,x,y")
			return each(func(f flawedRow) error {
				_, err := fmt.Fprintf(w, "%d,%s,%s,%s\n", f.row, f.Reason, decimal(f.At[0]), decimal(f.At[1]))
				return err
			})
		})
	}
	schema := loaders.Schema{CRS: in.schema.CRS, Fields: []loaders.Field{rowField, {Name: "reason", Type: loaders.String}}}
	return a.writeFeatures(schema, func(w *loaders.Writer) error {
		return each(features(w, func(f flawedRow) (loaders.Feature, error) {
			return loaders.Feature{Geometry: f.At, Values: []any{int64(f.row), string(f.Reason)}}, nil
		}))
	})
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
