package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/bang"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/guttman"
	"github.com/polyq/polyq/spatialindex/hb"
	"github.com/polyq/polyq/spatialindex/kd"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/quadtree"
	"github.com/polyq/polyq/spatialindex/rstar"
	"github.com/polyq/polyq/spatialindex/twingrid"
)

// flags are those that several verbs share.
type flags struct {
	workers         int
	invalid         processor.Policy
	antimeridian    polyq.Way
	layer           string
	encoding        string
	geometryColumns []string
	crs, assumedCRS string
	overridingCRS   string
	datumGrids      []string
	statsPath       string
	quiet           bool

	index, convex  string
	eager, explain bool
	ignoreCRS      bool
	minWidth       length

	output       string
	outputLayer  string
	format       loaders.Format
	count, pairs bool
	noGeometry   bool
	multi        bool
	steps        steps

	units            polyq.Unit
	geodesic, planar bool

	selection // of the only layer, or of whichever side has the fields
}

var (
	methods = map[string]func() spatialindex.Dynamic{
		"guttman": guttman.New, "kd": kd.New,
		"packed": nil, "rstar": rstar.New, "plop": plop.New, "buddy": buddy.New, "grid": grid.New, "kdb": kdb.New, "quadtree": quadtree.New,
		"hb": hb.New, "bang": bang.New, "twingrid": twingrid.New,
	}
	convexKinds = map[string]approx.Kind{
		"hull": approx.Hull, "rotated_box": approx.RotatedBox, "circle": approx.Circle, "ellipse": approx.Ellipse,
		"four_corner": approx.FourCorner, "five_corner": approx.FiveCorner,
	}
)

func (f *flags) addCommonFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	addChoice(cmd, &f.invalid, "invalid", processor.Repair, processor.Policies(), "what to do with invalid geometry")
	addChoice(cmd, &f.antimeridian, "antimeridian", "", []polyq.Way{polyq.Cross, polyq.Straight}, "which way an edge of over 180° of longitude goes")
	set.StringVar(&f.layer, "layer", "", "read the layer of this `name` from a GeoPackage or a zip archive")
	set.StringVar(&f.encoding, "encoding", "", "the `encoding` of the input's text, such as windows-1251")
	set.StringSliceVar(&f.geometryColumns, "geometry-columns", nil, "the geometry column, or the x,y `columns`, of a table such as CSV or Parquet")
	set.StringVar(&f.crs, "crs", "", "transform each input to this `system`: a code, WKT, a PROJ string, or a layer or .prj to take it from")
	set.StringVar(&f.assumedCRS, "assume-crs", "", "the `system` of input that names none")
	set.StringVar(&f.overridingCRS, "override-crs", "", "the `system` that the input is really in, whatever it names")
	set.StringArrayVar(&f.datumGrids, "grid", nil, "with --crs, shift the datum by the NTv2 grid in this `file`; may be repeated")
	set.IntVar(&f.workers, "workers", 0, "work on `N` cores (default: every core)")
	set.StringVar(&f.statsPath, "stats", "", "write counts and times to this JSON `file`")
	set.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress and no summary")
}

func (f *flags) addSearchFlags(cmd *cobra.Command) {
	addChoice(cmd, &f.index, "index", "packed", slices.Sorted(maps.Keys(methods)), "the access method")
	addChoice(cmd, &f.convex, "convex", "", slices.Sorted(maps.Keys(convexKinds)), "filter by a convex approximation too")
	cmd.Flags().BoolVar(&f.eager, "eager", false, "check every row, and build every raster, beforehand")
	cmd.Flags().BoolVar(&f.explain, "explain", false, "show how many candidates each filter decided")
	f.addIgnoreCRSFlag(cmd)
}

func (f *flags) addIgnoreCRSFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.ignoreCRS, "ignore-crs", false, "go on although the coordinate systems differ")
}

func (f *flags) addOutputFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write this `file`, in the format of its extension (default: GeoJSON on standard output)")
	cmd.Flags().StringVar(&f.outputLayer, "output-layer", "", "the `name` of the layer to write to a GeoPackage (default: that of the file)")
	addChoice(cmd, &f.format, "format", "", formats, "the format of the output")
	cmd.Flags().BoolVar(&f.noGeometry, "no-geometry", false, "write only the table of attributes")
	cmd.Flags().BoolVar(&f.multi, "multi", false, "write points, lines and polygons as multi forms, so that the layer has one type")
	cmd.Flags().BoolVar(&f.count, "count", false, "do the job, but print only the number of results")
	f.steps.addFlags(cmd)
	f.addUnitFlags(cmd) // an expression may measure the results
}

func (f *flags) checkFlags(cmd *cobra.Command, files []string) error {
	first, format := slices.Index(files, "-"), cmp.Or(f.format, loaders.FormatOf(f.output))
	isEmpty := func(name string) bool { return cmd.Flags().Changed(name) && cmd.Flag(name).Value.String() == "" }
	switch {
	case f.workers < 0:
		return usage("--workers must be 1 or more")
	case slices.ContainsFunc([]string{"crs", "assume-crs", "override-crs", "left-override-crs", "right-override-crs"}, isEmpty):
		return usage("the name of a coordinate system is empty")
	case f.overridingCRS != "" && len(files) > 1:
		return usage("--override-crs is for one input; of several, use --left-override-crs or --right-override-crs, or convert the wrong one first")
	case f.datumGrids != nil && f.crs == "":
		return usage("--grid needs --crs, to say where the datum is shifted to")
	case f.planar && f.antimeridian == polyq.Cross:
		return usage("--planar takes every edge as straight, so it does not go with --antimeridian cross")
	case f.count && (f.pairs || f.output != ""):
		return usage("--count writes nothing but a number, so it goes with neither --pairs nor -o")
	case f.pairs && f.steps.choosesFields():
		return usage("--pairs writes no fields, so it goes with neither --keep nor --drop")
	case first >= 0 && slices.Contains(files[first+1:], "-"):
		return usage("standard input can be read only once")
	case f.pairs && (cmp.Or(format, loaders.CSV) != loaders.CSV || strings.HasSuffix(f.output, ".gz")):
		return usage("--pairs writes plain CSV")
	case isIndex(f.output) && cmd.Name() != "index":
		return usage("only 'polyq index' writes a .polyq file")
	}
	if f.output == "-" {
		f.output = ""
	}
	return nil
}

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value *T
	words []string
}

func addChoice[T ~string](cmd *cobra.Command, value *T, name string, initial T, words []T, help string) {
	c := &choice[T]{value: value}
	for _, word := range words {
		c.words = append(c.words, string(word))
	}
	*value = initial
	cmd.Flags().Var(c, name, help+": "+strings.Join(c.words, ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

func (c *choice[T]) String() string { return string(*c.value) }
func (c *choice[T]) Type() string   { return "word" }

func (c *choice[T]) Set(word string) error {
	word = strings.ReplaceAll(strings.ToLower(word), "-", "_")
	if format := loaders.FormatOf("." + word); slices.Contains(c.words, string(format)) {
		word = string(format) // an extension stands for its format
	}
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("choose from %s", strings.Join(c.words, ", "))
	}
	*c.value = T(word)
	return nil
}

// numbers is a flag that takes finite numbers, as many as its form has parts.
type numbers struct {
	form   string
	values []float64
}

func (n *numbers) String() string { return "" }
func (n *numbers) Type() string   { return n.form }

func (n *numbers) bound() orb.Bound {
	return orb.Bound{Min: orb.Point(n.values[:2]), Max: orb.Point(n.values[2:])}
}

func (n *numbers) Set(text string) error {
	n.values = nil
	for part := range strings.SplitSeq(text, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("%q is not a finite number", part)
		}
		n.values = append(n.values, v)
	}
	if len(n.values) != strings.Count(n.form, ",")+1 {
		return fmt.Errorf("the form is %s", n.form)
	}
	return nil
}
