package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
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
	a.verb(cmd, func(ctx context.Context, files []string) error {
		if cmd.Flags().Changed("invalid") {
			a.warn("--invalid is not used, since validate judges the features as they are given")
		}
		return a.validate(ctx, files)
	})
	cmd.Flags().Lookup("output").Usage = "write the places to this `file`, in the format of its extension"
	_ = cmd.Flags().MarkHidden("invalid") // the flag exists
	return cmd
}

func (a *app) validate(ctx context.Context, files []string) error {
	a.withoutSummary = true
	layer, err := a.open(files[0], attributesIf(false), a.systemOptions())
	if err != nil {
		return err
	}
	flaws := polyq.Validate(layer)
	if a.output == "" && !a.count {
		a.format = cmp.Or(a.format, loaders.CSV)
	}
	if a.output == "" && a.format == loaders.CSV && !a.count && a.outputLayer == "" && !a.steps.given() {
		err = a.listFlaws(ctx, flaws)
	} else {
		err = a.deliver(ctx, flaws)
	}
	if err != nil {
		return err
	}
	a.showWarnings()
	stats := a.job.Stats()
	features := wording.Count(stats.Rows, "feature")
	if a.steps.choosesRows() { // so there may be other flaws
		if stats.Features > 0 {
			err = fmt.Errorf("%s: %s found", nameOf(files[0]), wording.Count(stats.Features, "flaw"))
		}
		return errors.Join(a.finish(), err)
	}
	if stats.Features > 0 {
		return errors.Join(a.finish(), fmt.Errorf("%s: %d of %s invalid", nameOf(files[0]), stats.Features, features))
	}
	if !a.quiet {
		fmt.Fprintf(a.stderr, "polyq: %s: %s, all valid\n", wording.Line(nameOf(files[0])), features)
	}
	return nil
}

func (a *app) listFlaws(ctx context.Context, flaws *polyq.Layer) error {
	a.job = flaws
	return outfile.Stream(a.stdout).Fill(func(w *bufio.Writer) error {
		fmt.Fprintln(w, "row_id,reason,x,y")
		for flaw, err := range flaws.Features(ctx) {
			if err != nil {
				return err
			}
			at := flaw.Geometry.Bound().Min
			if _, err := fmt.Fprintf(w, "%d,%s,%s,%s\n", flaw.Int("row_id"), flaw.Text("reason"), decimal(at[0]), decimal(at[1])); err != nil {
				return err
			}
		}
		return nil
	})
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
