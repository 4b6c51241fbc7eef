package plan

// A job on two layers puts the left one, a chunk at a time, to the whole of the right one.

import (
	"cmp"
	"fmt"
	"iter"
	"sync"

	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// sides are the two inputs of a job, in one coordinate system.
type sides struct {
	left, right Input
	crs         loaders.CRS
}

// openSides opens a job's two inputs, with the rows and fields that its options ask for. Adjust, if set, may change
// those choices. The right one comes first, so that it keeps its own datum shift, and with that its index for the next job.
func (j *Job) openSides(leftAccess, rightAccess Access, adjust func(left, right *choice) error) (s sides, err error) {
	if s.right, err = j.Open(1, rightAccess); err != nil {
		return s, err
	}
	if s.left, err = j.Open(0, leftAccess); err != nil {
		return s, err
	}
	left, right := newChoice(s.left), newChoice(s.right)
	if err = j.chooseSides(left, right); err == nil && adjust != nil {
		err = adjust(left, right)
	}
	if err != nil {
		return s, err
	}
	lateLeft, lateRight := j.putOff(left), j.putOff(right)
	givenLeft, givenRight := left.of(s.left), right.of(s.right)
	sparesLeft, sparesRight := j.sparings()
	if s.right, err = j.sideInSystem(givenRight, givenLeft, sparesRight); err != nil {
		return s, err
	}
	if s.left, err = j.sideInSystem(givenLeft, givenRight, sparesLeft); err != nil {
		return s, err
	}
	if s.right, err = j.sieve(lateRight, s.right); err != nil {
		return s, err
	}
	if s.left, err = j.sieve(lateLeft, s.left); err != nil {
		return s, err
	}
	if s.crs, err = j.commonCRS(s.left.Describe(), s.right.Describe()); err != nil {
		return s, err
	}
	_, err = s.gauge(j, geom.Nothing) // Units needs a system, whatever the job measures
	return s, err
}

// chooseSides gives each of the job's conditions to the one side whose fields it names, and its fields to both.
func (j *Job) chooseSides(left, right *choice) error {
	if err := cmp.Or(choose(j.Left, left), choose(j.Right, right)); err != nil {
		return err
	}
	onLeft, onRight := wording.Option("polyq.OnLeft", "--left-where"), wording.Option("polyq.OnRight", "--right-where")
	for _, text := range j.Conditions {
		before := len(left.conditions) + len(right.conditions)
		if err := choose(Selection{Conditions: []string{text}}, left, right); err != nil {
			return fmt.Errorf("%w\nA condition names the fields of one layer; for both, use %s and %s", err, onLeft, onRight)
		}
		if len(left.conditions)+len(right.conditions) == before+2 {
			return misuse.Errorf("both layers have the fields of %s; use %s or %s", wording.Option("polyq.Where", "--where"), onLeft, onRight)
		}
	}
	return choose(Selection{Selects: j.Selects, Fields: j.Fields}, left, right)
}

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
	distances units.Gauge // that the reach is measured by; the zero one measures on the map
	// Whether only those rows of a side count that are within reach of the other.
	onlyNearLeft, onlyNearRight bool
}

// A chunkPair is a chunk of the left side with the right one, as the processor is to search them.
type chunkPair struct {
	left, right           *Table
	leftIndex, rightIndex *processor.Layer
	options               []processor.Option
}

func (c *chunkPair) err() error { return cmp.Or(c.left.err(), c.right.err()) }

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
		c := &chunkPair{left, right, leftIndex, rightIndex, options}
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
