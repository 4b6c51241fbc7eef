package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

func (a *app) validateVerb() *cobra.Command {
	var (
		coverage bool
		gaps     length
	)
	cmd := &cobra.Command{
		Use:   "validate FILE",
		Short: "List the invalid features, with the reason and the place",
		Long: `Validate prints a line of CSV for each feature that is not valid in the sense of OGC Simple Features, and
then exits with status 1. With -o it writes the places as a layer of points.

--coverage also lists each overlap of polygons, and each enclosed gap narrower than --gaps, with the ids of its rows
and its area. Clean removes those.`,
		Example: `  polyq validate parcels.shp
  polyq validate parcels.shp -o flaws.geojson
  polyq validate parcels.shp --coverage --gaps 0.5`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&coverage, "coverage", false, "also list the overlaps of polygons")
	cmd.Flags().Var(&gaps, "gaps", "with --coverage, also list the enclosed gaps that are narrower than this")
	a.addOutputFlags(cmd)
	a.verb(cmd, func(ctx context.Context, files []string) error {
		if cmd.Flags().Changed("invalid") && !coverage {
			a.warn("--invalid is not used, since validate judges the features as they are given")
		}
		if gaps.given && !coverage {
			return usage("--gaps goes with --coverage")
		}
		return a.validate(ctx, files, coverage, gaps)
	})
	cmd.Flags().Lookup("output").Usage = "write the places to this `file`, in the format of its extension"
	cmd.Flags().Lookup("invalid").Usage = "with --coverage, " + cmd.Flags().Lookup("invalid").Usage
	return cmd
}

func (a *app) validate(ctx context.Context, files []string, coverage bool, gaps length) error {
	a.withoutSummary = true
	layer, err := a.open(files[0], attributesIf(false), a.systemOptions())
	if err != nil {
		return err
	}
	flaws := polyq.Validate(layer, slices.Concat(when(coverage, polyq.Coverage()), gaps.gapOptions(), a.unitOptions())...)
	if a.output == "" && !a.count {
		a.format = cmp.Or(a.format, loaders.CSV)
	}
	if a.output == "" && a.format == loaders.CSV && !a.count && a.outputLayer == "" && !a.steps.given() {
		err = a.listFlaws(ctx, flaws, coverage)
	} else {
		err = a.deliver(ctx, flaws)
	}
	if err != nil {
		return err
	}
	a.showWarnings()
	stats := a.job.Stats()
	features := wording.Count(stats.Rows, "feature")
	if a.steps.choosesRows() || coverage && stats.Features > 0 { // so the flaws do not count the invalid features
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

func (a *app) listFlaws(ctx context.Context, flaws *polyq.Layer, coverage bool) error {
	a.job = flaws
	return outfile.Stream(a.stdout).Fill(func(w *bufio.Writer) error {
		lines := csv.NewWriter(w)
		defer lines.Flush() // into w, which keeps any error
		header := []string{"row_id", "reason", "x", "y"}
		if coverage {
			header = append(header, "ids", "area")
		}
		if err := lines.Write(header); err != nil {
			return err
		}
		for flaw, err := range flaws.Features(ctx) {
			if err != nil {
				return err
			}
			at := flaw.Geometry.Bound().Min
			line := []string{fmt.Sprint(flaw.Int("row_id")), flaw.Text("reason"), decimal(at[0]), decimal(at[1])}
			if coverage {
				line = append(line, flaw.Text("ids"), flaw.Text("area"))
			}
			if err := lines.Write(line); err != nil {
				return err
			}
		}
		return nil
	})
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
