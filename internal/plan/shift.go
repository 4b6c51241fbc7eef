package plan

// Between two datums there may be several shifts, each for its own area. One serves all rows of a layer, so that no tear
// opens, and a first pass finds the extent that chooses it. Layers that one run takes between the same two systems get the
// shift of the first: with shifts of their own, a border that they share would open by metres.

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// A shift is the transformation that suits a layer.
type shift struct {
	*crs.Transformation
	from, to crs.System
	layer    string
	sample   *orb.Point // a vertex of that layer; nil if the shift is the same for any rows
}

// competes reports whether two shifts lead between the same systems.
func (s *shift) competes(other *shift) bool {
	sameSource, _ := crs.Compare(s.from, other.from)
	sameTarget, _ := crs.Compare(s.to, other.to)
	return sameSource && sameTarget
}

// agrees reports whether a competing shift is the same one.
func (s *shift) agrees(other *shift) bool {
	own, _ := s.Point(*s.sample) // the row will report any error
	others, _ := other.Point(*s.sample)
	return own == others
}

// shifts are those that the layers of a run have used, in turn.
type shifts struct {
	used    []*shift
	imposed int // how many of them were used in place of a layer's own
}

// A shiftMark is a moment in a run.
type shiftMark struct{ used, imposed int }

func (s *shifts) mark() shiftMark { return shiftMark{len(s.used), s.imposed} }

// since returns the shifts that have been used since a moment, and whether each was its layer's own.
func (s *shifts) since(m shiftMark) (used []*shift, own bool) {
	return slices.Clone(s.used[m.used:]), s.imposed == m.imposed
}

// instead returns the earlier shift that a layer must use in place of its own, or nil.
func (s *shifts) instead(own *shift) *shift {
	if i := slices.IndexFunc(s.used, own.competes); i >= 0 && !own.agrees(s.used[i]) {
		return s.used[i]
	}
	return nil
}

// adopt adds the shifts of rows that a layer has kept, and reports whether the run would have used just those.
func (s *shifts) adopt(kept []*shift) bool {
	if slices.ContainsFunc(kept, func(own *shift) bool { return s.instead(own) != nil }) {
		return false
	}
	s.used = append(s.used, kept...)
	return true
}

// transformation returns the function that takes a node's points from one system to another, and the one that gives a
// warning of its accuracy within an extent, or "".
func (j *Job) transformation(in Node, from, to crs.System) (crs.Func, func(geom.Box) string, error) {
	if t := j.byGrid(from, to); t != nil {
		return t.Point, func(geom.Box) string { return t.Warning }, nil
	}
	own, err := j.ownShift(in, from, to)
	if err != nil {
		return nil, nil, err
	}
	if own.sample == nil {
		return own.Point, own.warningWithin, nil
	}
	used, warning := own, own.Warning
	if earlier := j.shifts.instead(own); earlier != nil {
		used = earlier
		warning = "it gets the datum shift that suits " + earlier.layer + ", so that their borders agree, and not its own best one"
		j.shifts.imposed++
	}
	j.shifts.used = append(j.shifts.used, used)
	return used.Point, func(geom.Box) string { return warning }, nil
}

// warningWithin returns that of a shift which was chosen without a look at the rows, now that their extent is known.
func (s *shift) warningWithin(extent geom.Box) string {
	t, err := crs.NewTransformation(s.from, s.to, extent.Orb())
	if err != nil {
		return s.Warning
	}
	return t.Warning
}

// ownShift returns the shift that suits a node's rows. A layer that has no other input remembers it.
func (j *Job) ownShift(in Node, from, to crs.System) (*shift, error) {
	remembers := len(j.layer.inputs) <= 1
	if known := j.layer.choice.Load(); known != nil && remembers {
		return known, nil
	}
	s := &shift{from: from, to: to, layer: in.Describe().Name}
	extent, err := s.survey(in)
	if err != nil {
		return nil, err
	}
	if s.Transformation, err = crs.NewTransformation(from, to, extent); err != nil {
		return nil, fmt.Errorf("%s: %w", s.layer, err)
	}
	if remembers {
		j.layer.choice.Store(s)
	}
	return s, nil
}

// survey sets the sample, and returns the extent of a node's rows. That is zero if it has none, or if it does not matter.
func (s *shift) survey(in Node) (orb.Bound, error) {
	if !crs.DependsOnExtent(s.from, s.to) {
		return orb.Bound{}, nil
	}
	extent, sample, err := surveyRows(in)
	if s.sample = sample; sample == nil {
		return orb.Bound{}, err
	}
	return extent.Orb(), err
}

// surveyRows returns the extent of a node's rows as they were given, and one of their vertices if they have any.
func surveyRows(in Node) (extent geom.Box, sample *orb.Point, err error) {
	extent = geom.EmptyBox()
	err = each(in.Batches(Need{Parts: column.Parts{Geometry: true}, AsGiven: true}), func(b *column.Batch) error {
		extent = extent.Union(boxOfBatch(b))
		for row := 0; row < b.Len && sample == nil; row++ {
			if f := b.Geometry.At(row); f.Box().Finite() && len(f.XY) > 0 {
				sample = new(f.XY[0])
			}
		}
		return nil
	})
	return extent, sample, err
}
