package plan

// A job on two layers puts the left one, a chunk at a time, to the whole of the right one.

import (
	"cmp"
	"fmt"
	"iter"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// gauge returns that for what a pair shares, or for a distance that it is compared with.
func (s sides) gauge(j *Job, dimension geom.Dimension) (*units.Gauge, error) {
	small, large := s.left.Describe(), s.right.Describe()
	if small.rows > large.rows {
		small, large = large, small
	}
	reach := 0.0
	if j.Distance != nil {
		reach = j.Distance.InUnitsOf(s.crs)
	}
	shared := small.footprint.widened(reach).intersection(large.footprint.widened(reach))
	return j.gauge(j.Measuring, s.left.Describe().lyingIn(s.crs, shared), dimension)
}

// either returns the schema for measuring what may lie in either side.
func (s sides) either() *Schema {
	left := s.left.Describe()
	return left.lyingIn(s.crs, left.footprint.union(s.right.Describe().footprint))
}

// A sweep is how a job goes through its two sides.
type sweep struct {
	sides
	wholeLeft bool        // the left side is held too, and makes one chunk
	reach     float64     // how far apart the two of a pair can be
	snapped   bool        // the right rows are moved onto the left ones within that reach
	distances units.Gauge // that the reach is measured by; the zero one measures on the map
	// Whether only those rows of a side count that are within reach of the other.
	onlyNearLeft, onlyNearRight bool
}

// A chunkPair is a chunk of the left side with the right one, as the processor is to search them.
type chunkPair struct {
	left, right           *Table
	leftIndex, rightIndex *processor.Layer
	options               []processor.Option
	snapped               bool                  // see sweep
	failure               atomic.Pointer[error] // of a condition on pairs that the processor has tested
}

func (c *chunkPair) err() error {
	if failure := c.failure.Load(); failure != nil {
		return *failure
	}
	return cmp.Or(c.left.err(), c.right.err())
}

// run calls do with each chunk. The tables have the wanted parts of each side.
func (s *sweep) run(j *Job, leftParts, rightParts column.Parts, do func(*chunkPair) error) error {
	leftNeed := Need{Parts: leftParts}
	right, err := j.hold(s.right, Need{Parts: rightParts, Searched: true, Near: s.nearLeft(leftNeed)})
	if err != nil {
		return err
	}
	rightIndex, err := j.searchable(&s.distances, right)
	if err != nil {
		return err
	}
	if s.onlyNearLeft && s.left.Describe().rows > s.right.Describe().rows {
		leftNeed.Near = sync.OnceValue(func() []geom.Box { return right.surroundings(s.reach) })
	}

	leftRows, leftExtent := 0, geom.EmptyBox()
	err = each(s.leftChunks(j, leftNeed), func(left *Table) error {
		first := leftRows == 0
		leftRows += left.index.Len()
		leftExtent = leftExtent.Union(left.extent())
		leftIndex, err := j.searchable(&s.distances, left)
		if err != nil {
			return err
		}
		options := j.engineOptions(processor.FilterLeft(left.filter()), processor.FilterRight(right.filter()), j.chunkProgress(s.left.Describe(), left))
		if first {
			options = append(options, processor.FollowedBy(rowsAfter(s.left.Describe(), left)))
		}
		c := &chunkPair{left: left, right: right, leftIndex: leftIndex, rightIndex: rightIndex, options: options, snapped: s.snapped}
		return cmp.Or(do(c), c.err())
	})
	if err != nil {
		return err
	}
	j.reportEnd(s.left.Describe())
	j.warnOfNoGeometry(s.left.Describe(), leftRows, leftExtent)
	if other := right.extent(); !other.Empty() && !leftExtent.Empty() && leftExtent.Distance(other) > s.reach {
		j.warnOfCRS(fmt.Sprintf("the extents of %s and %s do not meet; are they in the same coordinate system?", s.left.Describe().Name, s.right.Describe().Name))
	}
	return nil
}

// nearLeft returns the Near of the right side, which is nil unless the left one is small enough to look at first.
func (s *sweep) nearLeft(leftNeed Need) func() []geom.Box {
	left := s.left.Describe()
	if !s.onlyNearRight || left.fromJob || left.rows > fewRows || left.rows >= s.right.Describe().rows {
		return nil
	}
	return func() []geom.Box {
		t, err := s.left.Hold(leftNeed)
		if err != nil { // the job will meet it again
			return nil
		}
		return t.surroundings(s.reach)
	}
}

func (s *sweep) leftChunks(j *Job, need Need) iter.Seq2[*Table, error] {
	if !s.wholeLeft {
		return j.chunks(s.left, need)
	}
	return func(yield func(*Table, error) bool) { yield(j.hold(s.left, need)) }
}
