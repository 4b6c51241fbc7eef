package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// report is what a run has to tell.
type report struct {
	began time.Time
	job   interface { // nil until the verb has one
		Warnings() []loaders.Warning
		Stats() polyq.Stats
	}
	withoutSummary bool
	movesBorders   bool // the job snaps, cleans, simplifies or rounds
	shown          []loaders.Warning
	statsFile      *outfile.File
	bar            *progressbar.ProgressBar
}

// showWarnings prints those that have not been printed yet.
func (a *app) showWarnings() {
	a.endProgress()
	if a.job == nil {
		return
	}
	for _, w := range a.job.Warnings() {
		isForAnother := w.Kind == loaders.WarnOption && a.sources > 1 // a flag goes to every input
		if !isForAnother && !slices.Contains(a.shown, w) {
			a.shown = append(a.shown, w)
			a.warn(w.String())
		}
	}
}

func (a *app) warn(text string) { fmt.Fprintln(a.stderr, "polyq: warning:", wording.Line(text)) }

// progress shows a bar on a terminal, once the work has proved long.
func (a *app) progress(done, total int) {
	if a.bar == nil {
		if a.quiet || time.Since(a.began) < 500*time.Millisecond || done >= total || !isTerminal(a.stderr) {
			return
		}
		if a.output == "" && !a.withoutSummary && !a.count && isTerminal(a.stdout) {
			return // the results are scrolling by
		}
		a.showWarnings() // one of them may be a reason not to wait
		a.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(a.stderr), progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetWidth(30))
	}
	_ = a.bar.Set(done) // a terminal that has gone is no reason to stop
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (a *app) endProgress() {
	if a.bar != nil {
		_ = a.bar.Finish()
		a.bar = nil
	}
}

// startStats fails before the work if the statistics could not be saved after it.
func (a *app) startStats() (err error) {
	switch {
	case a.statsPath == "":
	case filepath.Clean(a.statsPath) == filepath.Clean(a.output):
		return usage("--stats and -o name the same file")
	case a.statsPath == "-":
		a.statsFile = outfile.Stream(a.stdout)
	default:
		a.statsFile, err = outfile.Create(a.statsPath, slices.Concat(a.inputs, a.datumGrids, []string{a.crs, a.assumedCRS, a.overridingCRS})) // a file may name a system
	}
	return err
}

// finish tells of a job that has ended well.
func (a *app) finish() error {
	a.showWarnings()
	a.warnOfUnusedFlags()
	stats := a.job.Stats()
	if a.minWidth.given && !a.quiet {
		fmt.Fprintf(a.stderr, "polyq: dropped %s narrower than %s\n", wording.Count(int(stats.Slivers), "sliver"), a.minWidth.text)
	}
	if a.movesBorders && !a.quiet {
		area, unit := a.movedArea(&stats)
		size := strings.TrimSpace(sixDigits(area) + " " + unit)
		fmt.Fprintf(a.stderr, "polyq: vertices moved or dropped: %d; area that changed hands: %s\n", stats.MovedVertices, size)
	}
	if a.explain {
		a.explainFilters(&stats)
	}
	if a.statsFile != nil {
		// Only now are all the inputs known, and the output there.
		if err := outfile.Protect(append(a.inputs, a.output), a.statsPath); err != nil {
			return err
		}
		if err := a.statsFile.Fill(func(w *bufio.Writer) error { return a.writeStats(w, &stats) }); err != nil {
			return err
		}
	}
	if !a.quiet && !a.count && !a.pairs && !a.withoutSummary {
		fmt.Fprintf(a.stderr, "polyq: wrote %s to %s in %.2f s\n",
			wording.Count(stats.Features, "feature"), wording.Line(cmp.Or(a.output, "standard output")), time.Since(a.began).Seconds())
	}
	return nil
}

// movedArea returns the area that has changed hands in --units, or else in square metres. The unit is empty if it has none.
func (a *app) movedArea(s *polyq.Stats) (area float64, unit string) {
	if !s.MovedInMetres {
		return s.MovedArea, ""
	}
	name := string(cmp.Or(a.units, polyq.Metres))
	_, unit = units.Symbols(name)
	return units.AreaIn(name, s.MovedArea), unit
}

// sixDigits rounds a number, and writes it without an exponent.
func sixDigits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func (a *app) explainFilters(s *polyq.Stats) {
	line := func(count int64, what string) {
		fmt.Fprintf(a.stderr, "%12d  %5.1f%%  %s\n", count, 100*float64(count)/float64(max(s.Candidates, 1)), what)
	}
	line(s.Candidates, "candidates from the index of boxes")
	line(s.ByBox, "decided by layer 1, boxes")
	if a.convex != "" {
		line(s.ByConvex, "decided by convex approximations")
	}
	line(s.ByRaster, "decided by layer 2, rasters")
	line(s.ByComponents, "decided by layer 3, the nearby components of a polygon")
	line(s.ByExact, "left to layer 3, exact geometry")
	line(int64(s.Features), "results")
}

// statistics is what --stats writes.
type statistics struct {
	Results       int                `json:"results"`
	Candidates    int64              `json:"candidates"`
	Decided       map[string]int64   `json:"decided"`
	Slivers       int64              `json:"slivers"`
	MovedVertices int                `json:"moved_vertices"`
	MovedArea     float64            `json:"moved_area"`
	Seconds       map[string]float64 `json:"seconds"`
}

func (a *app) writeStats(w io.Writer, s *polyq.Stats) error {
	decided := map[string]int64{"box": s.ByBox, "raster": s.ByRaster, "components": s.ByComponents, "exact": s.ByExact}
	if a.convex != "" {
		decided["convex"] = s.ByConvex
	}
	seconds := map[string]float64{
		"read": s.Read.Seconds(), "validate": s.Validate.Seconds(), "build": s.Build.Seconds(),
		"query": s.Query.Seconds(), "write": s.Write.Seconds(),
	}
	movedArea, _ := a.movedArea(s)
	return writeJSON(w, &statistics{s.Features, s.Candidates, decided, s.Slivers, s.MovedVertices, movedArea, seconds})
}

func writeJSON[T info | layerList | statistics](w io.Writer, value *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
