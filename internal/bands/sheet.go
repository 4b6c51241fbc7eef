package bands

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
)

// A sheet is a mesh in which the contours and the border of the extent are edges.
type sheet struct {
	*mesh
	Options
	heights []float64 // of each level; the first is a placeholder for noLevel
	roles   []role    // of each tag
	tagOf   map[role]tag
	ends    []end // of all the lines, loose or not
}

// A level is the rank of a height among those of the contours, from 1.
type level int32

const noLevel level = 0

// A role is what an edge stands for.
type role struct {
	low, high level // of the contours along it; they differ at a cliff
	bridge    bool  // the contour was not given, but added
	border    bool  // it bounds the extent
}

func (r role) isContour() bool      { return r.low != noLevel }
func (r role) carries(l level) bool { return r.low <= l && l <= r.high }

// with returns the role of an edge along which two paths run. Two stretches of the border cancel.
func (r role) with(s role) role {
	border := r.border != s.border
	switch {
	case !r.isContour():
		r = s
	case s.isContour():
		r = role{low: min(r.low, s.low), high: max(r.high, s.high), bridge: r.bridge && s.bridge}
	}
	r.border = border
	return r
}

// An end is where a line of some level stops.
type end struct {
	at    vertex
	level level
}

func (s *sheet) role(e half) role { return s.roles[s.tag(e)] }

// onward returns the only half-edge that continues e in its role, or noHalf.
func (s *sheet) onward(e half, want role) half {
	found := noHalf
	for spoke := s.next(e); spoke != e^1; spoke = s.clockwise(spoke) {
		if r := s.role(spoke); r.low == want.low && r.high == want.high && r.bridge == want.bridge {
			if found != noHalf {
				return noHalf
			}
			found = spoke
		}
	}
	return found
}

// newSheet triangulates the contours and the rings of the extent. It returns nil if the work is cancelled.
func newSheet(contours []Contour, extent *geom.Shape, o Options) (*sheet, error) {
	s := &sheet{Options: o, heights: heightsOf(contours), roles: []role{untagged: {}, frameTag: {}}, tagOf: map[role]tag{{}: untagged}}
	boxes := make([]geom.Box, len(contours))
	for i, c := range contours {
		boxes[i] = geom.BoxAround(c.Line)
	}
	var paths [][]geom.Point
	var roles []role
	for _, i := range geom.SpatialOrder(boxes) { // so that each line starts near the last
		rank, _ := slices.BinarySearch(s.heights[1:], contours[i].Height)
		paths = append(paths, contours[i].Line)
		roles = append(roles, role{low: level(rank + 1), high: level(rank + 1)})
	}
	for _, ring := range extent.Paths() {
		roles = append(roles, role{border: true})
		paths = append(paths, ring)
	}
	bendToEnds(paths[len(contours):], contours, extent.Box())

	cutter := cut.Cutter{Cancelled: o.Cancelled}
	noded := cutter.Node(paths)
	if noded == nil {
		return nil, nil
	}
	points := noded.Vertices()
	s.mesh = newMesh(noded.Box(), len(points)+len(points)/16+4*len(contours)) // with room for bridges
	vertices := s.insertAll(points, o.Cancelled)
	for i, r := range roles {
		if o.Cancelled() {
			return nil, nil
		}
		first, last := noded.Path(i)
		path := vertices[first:last]
		if !s.draw(path, r) {
			return nil, errors.New("the lines could not be cut where they cross")
		}
		if from, to := path[0], path[len(path)-1]; from != to {
			s.ends = append(s.ends, end{from, r.low}, end{to, r.low})
		}
	}
	return s, nil
}

func heightsOf(contours []Contour) []float64 {
	heights := make([]float64, len(contours))
	for i, c := range contours {
		heights[i] = cmp.Or(c.Height, 0) // never -0
	}
	slices.Sort(heights)
	return slices.Insert(slices.Compact(heights), 0, math.NaN())
}

// draw gives a role to the edges along a path. It returns false if the path crosses one that was drawn before.
func (s *sheet) draw(path []vertex, r role) bool {
	own := s.intern(r)
	retag := func(old tag) tag {
		if old == untagged {
			return own
		}
		return s.intern(s.roles[old].with(r))
	}
	for i, v := range path[1:] {
		if !s.constrain(path[i], v, retag) {
			return false
		}
	}
	return true
}

func (s *sheet) intern(r role) tag {
	t, known := s.tagOf[r]
	if !known {
		t = tag(len(s.roles))
		s.tagOf[r] = t
		s.roles = append(s.roles, r)
	}
	return t
}

// bendToEnds leads rings through the ends of lines that only rounding keeps off them. Lines that were clipped to a slanting
// edge end so, and there is no room between for a bridge.
func bendToEnds(rings [][]geom.Point, contours []Contour, box geom.Box) {
	tolerance := 0x1p-48 * geom.Magnitude(box)
	var ends []geom.Point
	var boxes []geom.Box
	for _, c := range contours {
		for _, p := range [2]geom.Point{c.Line[0], c.Line[len(c.Line)-1]} {
			ends = append(ends, p)
			boxes = append(boxes, p.Box().Grow(tolerance))
		}
	}
	order := geom.SpatialOrder(boxes)
	tree := geom.NewBoxTree(len(order), func(i int) geom.Box { return boxes[order[i]] })
	for r, ring := range rings {
		bent := []geom.Point{ring[0]}
		for i, to := range ring[1:] {
			edge := geom.Segment{A: ring[i], B: to}
			first := len(bent)
			tree.Search(edge.Box(), func(leaf int) bool {
				if edge.Meets(tree.Leaf(leaf)) {
					bent = append(bent, ends[order[leaf]])
				}
				return true
			})
			along := func(p geom.Point) float64 { return geom.Dot(minus(p, edge.A), minus(edge.B, edge.A)) }
			slices.SortFunc(bent[first:], func(p, q geom.Point) int { return cmp.Or(cmp.Compare(along(p), along(q)), p.Compare(q)) })
			bent = append(bent, to)
		}
		rings[r] = bent
	}
}

// vector returns the way from p to q, in which a step along x counts as much as it does on the ground.
func (s *sheet) vector(p, q geom.Point) geom.Point {
	return geom.Point{X: (q.X - p.X) * s.Aspect, Y: q.Y - p.Y}
}

func (s *sheet) distance(p, q geom.Point) float64 {
	v := s.vector(p, q)
	return math.Sqrt(geom.Dot(v, v))
}

// nearestOn returns the point of an edge that is nearest to p, but no nearer to its ends than the margin, or its middle.
func (s *sheet) nearestOn(edge geom.Segment, p geom.Point, margin float64) geom.Point {
	v := s.vector(edge.A, edge.B)
	share := geom.Dot(s.vector(edge.A, p), v) / geom.Dot(v, v)
	if margin > 0 {
		least := min(margin/math.Sqrt(geom.Dot(v, v)), 0.5)
		share = min(max(share, least), 1-least)
	}
	switch {
	case share >= 1:
		return edge.B
	case share > 0:
		return geom.Point{X: edge.A.X + float64(share*(edge.B.X-edge.A.X)), Y: edge.A.Y + float64(share*(edge.B.Y-edge.A.Y))}
	}
	return edge.A
}
