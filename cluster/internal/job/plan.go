package job

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/cells"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/plan"
)

const (
	sampleSize = 1 << 16
	// sampleStride is the vertices for each one that enters for the sample.
	sampleStride = 16
	// MaxPartitions leaves four of the sample in a partition. With fewer, their sizes would be mere chance.
	MaxPartitions = sampleSize / 4
	// partitionVertices makes a partition long enough to be worth scheduling, and small beside any worker.
	partitionVertices = 250_000
	// maxUndivided is how many boxes of features that cannot be divided are listed singly.
	maxUndivided = 256
)

// Plan says which route the features take.
type Plan struct {
	Broadcast bool
	Cells     *cells.Tree // the partitions
	// Undivided has, for each side, boxes that cover the features that cannot go as parts.
	Undivided  [2][]geom.Box
	Extents    [2]geom.Box
	Dimensions [2]geom.Dimension // in which each side is measured
}

// Dimension returns that of the sizes of a summary.
func (p *Plan) Dimension() geom.Dimension { return min(p.Dimensions[Left], p.Dimensions[Right]) }

// Survey is what planning needs to know of some features. It is the same however they are bundled. The zero value
// has seen none.
type Survey struct {
	Sides  [2]SideSurvey
	Sample []Ticket
	Drawn  bool // Sample begins with the sampleSize lowest lots of those before the rest, in order
}

// SideSurvey is what a survey knows of one side.
type SideSurvey struct {
	Vertices  int
	Extent    geom.Box       // if there are vertices
	Dimension geom.Dimension // the highest
	// Undivided is the boxes of the features that cannot go as parts. If there are too many, it is one box around all.
	Undivided      []geom.Box
	UndividedCount int
}

// Ticket enters a vertex for the sample, which is the lowest lots. A lot depends on the side, the row and the
// vertex's place alone, so a retried bundle draws the same.
type Ticket struct {
	Lot uint64
	At  geom.Point
}

// Add takes in an admitted feature.
func (s *Survey) Add(it Item, side Side) {
	own := SideSurvey{Vertices: it.Vertices(), Extent: it.box(), Dimension: geom.Dimension(it.Geometry.Dimensions())}
	if !it.divisible(own.Extent) {
		own.Undivided = []geom.Box{own.Extent}
		own.UndividedCount = 1
	}
	s.Sides[side].merge(own)

	lots := rand.NewPCG(uint64(it.Row), uint64(side))
	vertices := verticesOf(it.Geometry)
	for i := int(lots.Uint64() % sampleStride); i < len(vertices); i += sampleStride {
		s.enter(Ticket{lots.Uint64(), vertices[i]})
	}
}

// verticesOf returns those of an admitted geometry.
func verticesOf(g orb.Geometry) []geom.Point {
	var flat column.Flat
	_ = flat.AddOrb(g) // Admit has refused any other type
	return geom.AsPoints(flat.XY)
}

// Merge takes in another survey.
func (s *Survey) Merge(other Survey) {
	for side := range s.Sides {
		s.Sides[side].merge(other.Sides[side])
	}
	for _, t := range other.Sample {
		s.enter(t)
	}
}

// extent returns the box around the side, which may be empty.
func (s *SideSurvey) extent() geom.Box {
	if s.Vertices == 0 {
		return geom.EmptyBox()
	}
	return s.Extent
}

func (s *SideSurvey) merge(other SideSurvey) {
	s.Extent = s.extent().Union(other.extent())
	s.Vertices += other.Vertices
	s.Dimension = max(s.Dimension, other.Dimension)
	s.UndividedCount += other.UndividedCount
	s.Undivided = append(s.Undivided, other.Undivided...)
	if s.UndividedCount > maxUndivided {
		for _, box := range s.Undivided[1:] {
			s.Undivided[0] = s.Undivided[0].Union(box)
		}
		s.Undivided = s.Undivided[:1]
	}
}

func (s *Survey) enter(t Ticket) {
	if s.Drawn && t.Lot > s.Sample[sampleSize-1].Lot {
		return
	}
	s.Sample = append(s.Sample, t)
	if len(s.Sample) == 2*sampleSize {
		s.Draw()
	}
}

// Draw drops the tickets that cannot be in the sample.
func (s *Survey) Draw() {
	if len(s.Sample) <= sampleSize {
		return
	}
	slices.SortFunc(s.Sample, func(a, b Ticket) int {
		if a.Lot != b.Lot {
			return cmp.Compare(a.Lot, b.Lot)
		}
		return a.At.Compare(b.At)
	})
	s.Sample = s.Sample[:sampleSize]
	s.Drawn = true
}

// Plan returns the plan for all that was surveyed. With 0 partitions, their number follows the input's size.
// A right side of fewer vertices than broadcast is broadcast.
func (s *Survey) Plan(q *Question, partitions, broadcast int) Plan {
	s.Draw()
	sample := make([]geom.Point, len(s.Sample))
	for i, t := range s.Sample {
		sample[i] = t.At
	}
	vertices := s.Sides[Left].Vertices + s.Sides[Right].Vertices
	partitions = cmp.Or(partitions, min(vertices/partitionVertices+1, MaxPartitions))
	p := Plan{Broadcast: s.Sides[Right].Vertices < broadcast}
	for side, own := range s.Sides {
		p.Undivided[side] = own.Undivided
		p.Extents[side] = own.extent()
		if own.Vertices == 0 {
			own.Dimension = geom.Nothing
		}
		p.Dimensions[side] = plan.MeasuredDimension(own.Dimension)
	}
	r, _ := newReach(q, &p) // NewWorker will give the error
	p.Cells = cells.New(r.placeSample(sample), partitions)
	return p
}
