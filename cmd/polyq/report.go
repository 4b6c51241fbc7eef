package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// report is what a run has to tell.
type report struct {
	began                      time.Time
	reading, querying, writing stopwatch
	stats                      processor.Stats
	results                    int
	noun                       string // for a result; the summary is left out without one

	listsFlaws     bool // so no warning need sum them up
	writesGeometry bool
	held           []loaders.Warning // until it is known that geometry is written
	statsFile      *file
	bar            *progressbar.ProgressBar
}

type stopwatch struct{ time.Duration }

func (s *stopwatch) since(began time.Time) { s.Duration += time.Since(began) }

func (a *app) warn(message string) {
	a.endProgress()
	fmt.Fprintln(a.stderr, "polyq: warning:", message)
}

func (a *app) warnOf(warnings []loaders.Warning) {
	for _, w := range warnings {
		if w.Kind == loaders.WarnZM && !a.writesGeometry {
			a.held = append(a.held, w)
		} else {
			a.warn(w.String())
		}
	}
}

func (a *app) willWriteGeometry() {
	a.writesGeometry = true
	a.warnOf(a.held)
}

// warnOfDegrees warns if something is measured in a system of longitudes and latitudes.
func (a *app) warnOfDegrees(crs loaders.CRS, what string) {
	if crs.Degrees() {
		a.warn(what + " in degrees, since the coordinates are longitudes and latitudes; for metres, reproject first, with ogr2ogr -t_srs")
	}
}

// progress shows a bar on a terminal, once the work has proved long.
func (a *app) progress(done, total int) {
	if a.bar == nil {
		if a.quiet || time.Since(a.began) < 500*time.Millisecond || done >= total || !isTerminal(a.stderr) {
			return
		}
		if a.output == "" && a.noun != "" && !a.count && isTerminal(a.stdout) {
			return // the results are scrolling by
		}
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
		return nil
	case filepath.Clean(a.statsPath) == filepath.Clean(a.output):
		return usage("--stats and -o name the same file")
	}
	a.statsFile, err = a.createFile(a.statsPath)
	return err
}

func (a *app) finish() error {
	a.endProgress()
	if a.explain {
		a.explainFilters()
	}
	if a.statsFile != nil {
		// Only now are all the inputs known, and the output there.
		if err := protect(append(a.inputs, a.output), a.statsPath); err != nil {
			return err
		}
		if err := a.statsFile.fill(a.writeStats); err != nil {
			return err
		}
	}
	if !a.quiet && !a.count && !a.pairs && a.noun != "" {
		fmt.Fprintf(a.stderr, "polyq: wrote %s to %s in %.2f s\n", plural(a.results, a.noun), cmp.Or(a.output, "standard output"), time.Since(a.began).Seconds())
	}
	return nil
}

func (a *app) explainFilters() {
	s := &a.stats
	line := func(count int64, what string) {
		fmt.Fprintf(a.stderr, "%12d  %5.1f%%  %s\n", count, 100*float64(count)/float64(max(s.Candidates, 1)), what)
	}
	line(s.Candidates, "candidates from the index of boxes")
	line(s.ByBox, "decided by layer 1, boxes")
	if a.convex != "" {
		line(s.ByConvex, "decided by convex approximations")
	}
	line(s.ByRaster, "decided by layer 2, rasters")
	line(s.ByExact, "left to layer 3, exact geometry")
	line(int64(a.results), "results")
}

func (a *app) writeStats(w *bufio.Writer) error {
	s := &a.stats
	decided := map[string]int64{"box": s.ByBox, "raster": s.ByRaster, "exact": s.ByExact}
	if a.convex != "" {
		decided["convex"] = s.ByConvex
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Results    int                `json:"results"`
		Candidates int64              `json:"candidates"`
		Decided    map[string]int64   `json:"decided"`
		Slivers    int64              `json:"slivers"`
		Seconds    map[string]float64 `json:"seconds"`
	}{a.results, s.Candidates, decided, s.Slivers, map[string]float64{
		"read": a.reading.Seconds(), "validate": s.Validate.Seconds(), "build": s.Build.Seconds(),
		"query": a.querying.Seconds(), "write": a.writing.Seconds(),
	}})
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
