package geom

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/unionfind"
)

// Validity is tested in stages, each of which relies on those before it:
//
//  1. Every path has enough points, and every ring is closed.
//  2. No ring turns straight back on itself.
//  3. Rings meet only in single points, where two different rings touch without crossing.
//  4. Each hole lies directly in its shell, and no polygon lies in another's interior.
//  5. The rings of a polygon do not touch in a cycle, which would cut its interior in two.
//
// Nearly all shapes are valid, so two quick tests go first: isStar before stage 2, and plainlyNested before stage 4. They
// can only prove that there is no flaw. Where they fail, the full test decides, and says where the flaw is.

// Reason is a way of being invalid.
type Reason string

// The reasons.
const (
	NotFinite            Reason = "coordinate is not finite"
	TooFewPoints         Reason = "too few distinct points"
	RingNotClosed        Reason = "ring is not closed"
	SelfIntersection     Reason = "self-intersection"
	RingTouchesItself    Reason = "ring touches itself"
	HoleOutsideShell     Reason = "hole lies outside its shell"
	NestedHoles          Reason = "hole lies in another hole"
	NestedShells         Reason = "polygon lies in another polygon"
	DisconnectedInterior Reason = "interior is disconnected"
)

// Flaw is the error that says why a geometry is invalid, and where.
type Flaw struct {
	_ struct{} // so that fields can be added

	Reason Reason
	At     orb.Point
}

func (f *Flaw) Error() string {
	x := strconv.FormatFloat(f.At[0], 'f', -1, 64)
	y := strconv.FormatFloat(f.At[1], 'f', -1, 64)
	return fmt.Sprintf("%s at (%s, %s)", f.Reason, x, y)
}

// Validate returns a [*Flaw] if g is not valid, and nil otherwise. A collection is valid if its members are.
func Validate(g orb.Geometry) error {
	if members, ok := g.(orb.Collection); ok {
		for _, member := range members {
			if err := Validate(member); err != nil {
				return err
			}
		}
		return nil
	}
	w := BorrowWorkspace()
	defer w.Release()
	_, err := w.Valid(g)
	return err
}

// Flaw returns the first reason found why the shape is not valid in the sense of OGC Simple Features,
// or nil. The test is exact.
func (s *Shape) Flaw() *Flaw {
	if s.collection != nil {
		return s.collection.flaw()
	}
	if flaw := s.malformedPath(); flaw != nil {
		return flaw
	}
	if s.dim != Areas || len(s.paths) == 1 && isStar(s.vertices, s.Box().Centre()) {
		return nil
	}
	if flaw := s.spike(); flaw != nil {
		return flaw
	}
	touches, flaw := s.touches()
	if flaw != nil || len(s.paths) <= 1 {
		return flaw
	}
	shells := make([]int, len(s.paths)) // for each ring, the shell of its polygon
	for i, path := range s.paths {
		shells[i] = i
		if path.flags&isHole != 0 {
			shells[i] = shells[i-1]
		}
	}
	if flaw := s.misplacedRing(shells); flaw != nil {
		return flaw
	}
	return disconnection(touches, shells)
}

// malformedPath finds a path that is too short, a ring that is open, or a hole without a shell.
func (s *Shape) malformedPath() *Flaw {
	for i, path := range s.paths {
		first, end := s.Path(i)
		at := s.vertices[first]
		switch {
		case path.flags&wasOpen != 0:
			return &Flaw{Reason: RingNotClosed, At: at.Orb()}
		case path.flags&hasNoShell != 0:
			return &Flaw{Reason: HoleOutsideShell, At: at.Orb()}
		case path.flags&hasCollapsed != 0 || s.dim == Areas && end-first < 4:
			return &Flaw{Reason: TooFewPoints, At: at.Orb()}
		}
	}
	return nil
}

// isStar reports whether a closed ring goes round a centre once, and anticlockwise with every edge. Each ray from the
// centre then meets it in one point, so it cannot meet itself.
func isStar(ring []Point, centre Point) bool {
	var rounds uint
	for i, q := range ring[1:] {
		p := ring[i]
		if Orient(centre, p, q) != Left {
			return false
		}
		rounds += bit(p.Y <= centre.Y) & bit(q.Y > centre.Y)
	}
	return rounds == 1
}

// spike finds a vertex where a ring turns straight back.
func (s *Shape) spike() *Flaw {
	for _, ring := range s.Paths() {
		before := ring[len(ring)-2]
		for i, after := range ring[1:] {
			at := ring[i]
			if mayTurnBack(before, at, after) && sameWay(at, before, after) && Orient(before, at, after) == Straight {
				return &Flaw{Reason: SelfIntersection, At: at.Orb()}
			}
			before = at
		}
	}
	return nil
}

// mayTurnBack is a quick filter for a spike. It says no for nearly every vertex, so its branch is well predicted.
func mayTurnBack(before, at, after Point) bool {
	l := float64((before.X - at.X) * (after.Y - at.Y))
	r := float64((before.Y - at.Y) * (after.X - at.X))
	return !(math.Abs(l-r) > orientError*math.Abs(l+r)+underflow)
}

// touch is a point where a ring meets another.
type touch struct {
	at   Point
	ring int
}

// touches returns the points where rings meet, or a flaw if they do more than touch other rings.
func (s *Shape) touches() (touches []touch, flaw *Flaw) {
	var contact Contact
	work := budgetFor(len(s.vertices))
	finished := s.ownPairsByBoxes(&work, func(i, j int) bool {
		e, f := s.Edge(i), s.Edge(j)
		if !e.Meet(f, &contact) {
			return true
		}
		work -= touchSteps
		at := contact.At[0]
		flaw = selfIntersection(e, f, &contact)
		switch {
		case flaw != nil:
		case at == e.B || at == f.B:
			// This point is judged with the next edge, which starts there.
		case s.crossesAt(at, i, j):
			flaw = &Flaw{Reason: SelfIntersection, At: at.Orb()}
		case s.pathOf(i) == s.pathOf(j):
			flaw = &Flaw{Reason: RingTouchesItself, At: at.Orb()}
		default:
			touches = append(touches, touch{at, s.pathOf(i)}, touch{at, s.pathOf(j)})
		}
		return flaw == nil
	})
	if !finished && flaw == nil {
		return s.crowdedTouches(s.contacts(s.edges()))
	}
	return touches, flaw
}

// selfIntersection returns the flaw of two edges that cross or overlap, and nil if they only touch.
func selfIntersection(e, f Segment, contact *Contact) *Flaw {
	switch {
	case contact.Crosses:
		return &Flaw{Reason: SelfIntersection, At: e.Crossing(f).Orb()}
	case contact.N == 2:
		return &Flaw{Reason: SelfIntersection, At: contact.At[0].Orb()}
	}
	return nil
}

// crossesAt reports whether the ring of edge j passes from one side of the ring of edge i to the other.
func (s *Shape) crossesAt(at Point, i, j int) bool {
	side := func(toward Point) Side {
		// The star looks only at an edge's ends, so one segment can stand for the ring's way in and out.
		star := newEdgeStar(at, toward)
		star.add(Segment{s.before(at, i), s.vertices[i+1]})
		return star.side
	}
	return side(s.before(at, j)) != side(s.vertices[j+1])
}

// before returns the vertex from which a ring comes to a point of one of its edges.
func (s *Shape) before(at Point, edge int) Point {
	if at != s.vertices[edge] {
		return s.vertices[edge]
	}
	if first, end := s.Path(s.pathOf(edge)); edge == first {
		return s.vertices[end-2]
	}
	return s.vertices[edge-1]
}

// misplacedRing checks that each hole lies directly in its shell, and each shell in no ring or in a hole.
func (s *Shape) misplacedRing(shells []int) *Flaw {
	if s.plainlyNested(shells) {
		return nil
	}
	rings := make([]orb.Ring, 0, len(s.paths))
	for _, ring := range s.Paths() {
		rings = append(rings, AsOrbPoints(ring))
	}
	parents := Nest(rings)
	for i, parent := range parents {
		isShell := shells[i] == i
		inShell := parent >= 0 && shells[parent] == parent
		if isShell && inShell {
			return &Flaw{Reason: NestedShells, At: rings[i][0]}
		}
	}
	for i, parent := range parents {
		switch {
		case shells[i] == i || parent == shells[i]:
			// A shell, or a hole where it belongs.
		case parent >= 0 && shells[parent] == shells[i]:
			return &Flaw{Reason: NestedHoles, At: rings[i][0]}
		default:
			return &Flaw{Reason: HoleOutsideShell, At: rings[i][0]}
		}
	}
	return nil
}

// plainlyNested reports whether its own polygon winds once round each hole, and the shape not at all round each shell.
// It gives up where there are many rings, since the ray from each may cross all the others.
func (s *Shape) plainlyNested(shells []int) bool {
	const mostRings = 32
	if len(shells) > mostRings {
		return false
	}
	for ring, shell := range shells {
		isHole := ring != shell
		counts := func(other int) bool { return other != ring && (!isHole || shells[other] == shell) }
		// No rings cross, so any vertex that is off the others stands for its ring.
		if winding, on := s.windingAt(s.start(ring), counts); on || winding != int(bit(isHole)) {
			return false
		}
	}
	return true
}

// windingAt returns how often some of the rings go anticlockwise round a point, or else that it lies on one of them.
func (s *Shape) windingAt(p Point, counts func(ring int) bool) (winding int, on bool) {
	ray := Box{p.X, p.Y, math.MaxFloat64, p.Y}
	s.tree.Search(ray, func(leaf int) bool {
		if _, _, ring := s.run(leaf); !counts(ring) {
			return true
		}
		for first, hits := s.edgesMeeting(leaf, ray); hits != 0; hits = dropLowest(hits) {
			edge := s.Edge(first + bits.TrailingZeros(hits))
			turn := Orient(edge.A, edge.B, p)
			on = on || turn == Straight && edge.boxCovers(p)
			// The ray crosses an edge that rises past p with p on its left, or falls with p on its right.
			if rise := int(bit(edge.B.Y > p.Y)) - int(bit(edge.A.Y > p.Y)); rise == int(turn) {
				winding += rise
			}
		}
		return !on
	})
	return winding, on
}

// disconnection finds a cycle of touching rings in one polygon, which cuts off what it surrounds.
func disconnection(touches []touch, shells []int) *Flaw {
	slices.SortFunc(touches, func(t, u touch) int { return cmp.Or(t.at.Compare(u.at), t.ring-u.ring) })
	touches = slices.Compact(touches)
	// A touch between two rings that are connected already closes a cycle.
	connected := unionfind.New(len(shells))
	for i := 1; i < len(touches); i++ {
		t, u := touches[i-1], touches[i]
		if t.at != u.at || shells[t.ring] != shells[u.ring] {
			continue
		}
		if connected.Least(t.ring) == connected.Least(u.ring) {
			return &Flaw{Reason: DisconnectedInterior, At: t.at.Orb()}
		}
		connected.Merge(t.ring, u.ring)
	}
	return nil
}
