package plan

// In longitude and latitude an edge may cross the 180th meridian, or follow a great circle. Everything after a source takes
// edges to be straight, so the source redraws such geometries (package meridian), before they are checked or transformed.
// Whether it does depends on what its rows are wanted for, which each job tells its inputs as it opens them.

import (
	"context"
	"errors"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"
)

// A reading is how a source takes its edges.
type reading uint8

const (
	followed    reading = iota // they are tested or measured, and one that is in doubt is an error
	inDegrees                  // likewise, and geometry that names no system is in degrees
	copied                     // they are only passed on, so coordinates stay as they were given
	copiedWhole                // likewise, to a format that can say that they are spherical
	standing                   // they are straight, however long
	readings                   // how many there are
)

func (r reading) copies() bool { return r == copied || r == copiedWhole }

// readingFor returns how a job that measures so reads its inputs.
func readingFor(m units.Measuring) reading {
	if m.Planar {
		return standing
	}
	return followed
}

// passesOn reports whether the layer only hands on the geometries of its sources, so that the reading of it is that of those.
func (l *Layer) passesOn() bool {
	switch l.verb.(type) {
	case JoinOn, Append:
		return true
	}
	return l.isStep() || l.verb != nil && len(l.inputs) == 0
}

// readingOf returns the reading of a layer's job, given the one that is asked of it.
func (l *Layer) readingOf(asked reading) reading {
	o := &l.options
	switch {
	case !l.passesOn(), o.Planar:
		return readingFor(o.Measuring)
	case asked.copies() && (o.CRS != "" || o.Transform != nil || o.Antimeridian != ""):
		return followed
	}
	return asked
}

// cache returns where the job's layer keeps its rows in the job's reading. The whole table of the usual one serves the
// others too, unless they may differ: if a source has met a long edge, or if a copy may keep a geometry for its heights.
func (j *Job) cache() *cache {
	usual := &j.layer.caches[followed]
	kept := usual.kept.Load()
	hasLongEdges := func(l *Layer) bool { return l.hasLongEdges.Load() }
	switch {
	case kept == nil || !kept.complete:
	case j.reading == inDegrees, j.reading.copies() && kept.rows.hasZM:
	case !slices.ContainsFunc(j.layer.lineage, hasLongEdges):
		return usual
	}
	return &j.layer.caches[j.reading]
}

// redrawn returns a source's scan with its edges in the job's reading. No row has a higher dimension than limit.
func (j *Job) redrawn(scan Node, spherical bool, limit geom.Dimension) Node {
	n := &redrawing{Schema: *scan.Describe(), job: j, input: scan}
	n.copied = j.reading.copies()
	system := units.Parse(n.CRS)
	if n.bare && j.reading == inDegrees {
		system = degrees()
	}
	rule := meridian.RuleFor(system, j.Antimeridian, spherical)
	if rule.Spherical {
		j.layer.hasLongEdges.Store(true)
	}
	switch {
	case limit <= geom.Points:
	case j.reading == standing:
		n.verbatim = true
	case j.reading == copiedWhole, j.reading == copied && !rule.Spherical:
		n.verbatim, n.unfollowed, n.Spherical = true, rule, rule.Spherical
	default:
		n.rule = rule
	}
	n.dimension = j.scanForDimension(n, limit)
	return n
}

// redrawing is the node that follows edges.
type redrawing struct {
	Schema
	job   *Job
	input Node
	rule  meridian.Rule
}

func (n *redrawing) Batches(need Need) Stream {
	if n.rule.HalfTurn == 0 || !need.Geometry {
		return n.input.Batches(need)
	}
	if near := need.Near; near != nil {
		need.Near = func() []geom.Box { return n.withLongEdges(near()) }
	}
	follow := func(given column.Flat, to *column.Flat) error {
		n.job.layer.hasLongEdges.Store(true)
		return n.rule.Follow(given, to)
	}
	batches := n.input.Batches(need)
	if !n.rule.Spherical {
		return n.redraw(batches, n.rule, follow)
	}
	const vertices = 1 << 10 // each of which may become thousands
	return onWorkers(n.job, byVertices(batches, vertices, 0), func(_ context.Context, b *column.Batch) (*column.Batch, error) {
		return n.redrawBatch(b, n.rule, follow)
	})
}

// withLongEdges adds to some windows those that find every row with an edge of over 180°. The box that a file has for such
// a row is the long way round, and may miss a window that the row meets. But it holds a multiple of 180°.
func (n *redrawing) withLongEdges(windows []geom.Box) []geom.Box {
	half := n.rule.HalfTurn
	if windows == nil || !n.extent.Empty() && n.extent.MaxX-n.extent.MinX <= half {
		return windows
	}
	windows = slices.Clone(windows)
	for _, x := range []float64{-half, 0, half} {
		windows = append(windows, geom.Box{MinX: x, MinY: -half, MaxX: x, MaxY: half})
	}
	return windows
}

// redraw redraws batches on the caller's goroutine: to look at their boxes costs less than to hand them to workers.
func (s *Schema) redraw(batches Stream, rule meridian.Rule, how meridian.Redraw) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		return each(batches, func(b *column.Batch) error {
			b, err := s.redrawBatch(b, rule, how)
			if err != nil {
				return err
			}
			return emit(b)
		})
	})
}

func (s *Schema) redrawBatch(b *column.Batch, rule meridian.Rule, how meridian.Redraw) (*column.Batch, error) {
	b, number, err := rule.Rows(b, how)
	if err != nil {
		return nil, s.errorAt(number, err)
	}
	return b, nil
}

// handOut is deliver for features that leave the engine.
func (j *Job) handOut(in Input, need Need) Stream {
	return in.Describe().readableAgain(j.deliver(in, need))
}

// readableAgain halves each straight edge in the node's batches that would not be read back as one.
func (s *Schema) readableAgain(batches Stream) Stream {
	rule := meridian.RuleFor(units.Parse(s.CRS), "", false)
	if s.verbatim || rule.HalfTurn == 0 {
		return batches
	}
	return s.redraw(batches, rule, rule.Divide)
}

// flawOfCopy is given the flaw that a geometry has as its coordinates stand, though a rule says that they are not meant so.
// It returns the geometry that is meant, and the flaw of that. One that is in doubt has none if it is valid either way.
func flawOfCopy(rule meridian.Rule, given column.Flat, flaw *geom.Flaw) (column.Flat, *geom.Flaw, error) {
	if !rule.Concerns(given) {
		return given, flaw, nil
	}
	var meant column.Flat
	_, inDoubt := errors.AsType[*meridian.Doubt](rule.Follow(given, &meant))
	if inDoubt {
		rule.Way = meridian.Cross
		_ = rule.Follow(given, &meant) // only a doubt could stop it
	}
	if len(meant.Parts) == 0 {
		return given, flaw, nil
	}
	meant.Pad()
	own, err := flawOf(meant)
	if inDoubt && own != nil {
		return given, flaw, nil
	}
	return meant, own, err
}
