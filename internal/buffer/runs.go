package buffer

// If the distance spans k edges, each arc of an offset curve may cross k others, nearly all deep inside the buffer.
// The buffer of a short run of edges has few vertices, and a cascade of unions drops what is inside as it goes. So
// in runs, the cost of an edge does not grow with k.
//
// A run has round caps where the path is cut, since the buffer holds the disc around a vertex anyway. Near a flat
// end it may not, and the cut is flat too. Runs then share an edge, so that the corner is not lost; so do mitred ones.

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/geom"
)

const (
	runPoints = 32
	// maxLayers is how many times as long as the buffer's outline the arcs may be, for one curve to be worth trying.
	maxLayers = 4
)

func (p *path) divisible() bool { return len(p.points) > runPoints }

// crowded reports whether a path had better be buffered in runs from the start.
func (m *Maker) crowded(p path) bool {
	if !p.divisible() || m.sparse(p) {
		return false
	}
	in := edgeOf(p.points[0], p.points[1])
	length := in.length
	turning := 0.0 // in radians, roughly
	for _, next := range p.points[2:] {
		out := edgeOf(in.B, next)
		change := out.along.plus(in.along.opposite())
		turning += math.Sqrt(change.dot(change))
		length += out.length
		in = out
	}
	return turning > maxLayers*(length/m.radius()+math.Pi)
}

// sparse is a quick test that a path is not crowded. No corner adds more than 2 to its turning, and no edge is
// shorter than its extent along an axis.
func (m *Maker) sparse(p path) bool {
	length := 0.0
	for i, to := range p.points[1:] {
		from := p.points[i]
		length += max(math.Abs(to.X-from.X), math.Abs(to.Y-from.Y))
	}
	return 2*float64(len(p.points)) <= maxLayers*length/m.radius()
}

// inRuns is ofPath by way of short runs.
func (m *Maker) inRuns(p path) orb.Geometry {
	var buffers []orb.Geometry
	for _, run := range m.runs(p, func(points []geom.Point) int { return min(len(points), runPoints) }, geom.Point.Distance) {
		buffers = append(buffers, m.ofPath(run))
	}
	return m.unite(buffers)
}

// runs cuts a path. Fit says how many of some points, from the first, one run can have: all, or at least three.
func (m *Maker) runs(p path, fit func([]geom.Point) int, distance func(a, b geom.Point) float64) (runs []path) {
	if fit(p.points) == len(p.points) {
		return []path{p}
	}
	mitred := m.MitreLimit > 0
	rest := p.points
	if p.closed && mitred {
		rest = append(slices.Clip(rest), rest[1])
	}
	start := p.start
	for {
		n := fit(rest)
		if n == len(rest) {
			return append(runs, path{points: rest, start: start, end: p.end, boundary: p.boundary})
		}
		cut := Round
		if p.nearFlatEnd(rest[n-2], m.radius(), distance) || p.nearFlatEnd(rest[n-1], m.radius(), distance) {
			cut = Flat
		}
		runs = append(runs, path{points: rest[:n], start: start, end: cut, boundary: p.boundary})
		start = cut
		if mitred || cut == Flat {
			n--
		}
		rest = rest[n-1:]
	}
}

// minWinding is how many times as long as their box is wide and high lines must be, to be suspected of retracing.
const minWinding = 16

// withoutRetracing returns the union of some lines in a box, if they mostly retrace themselves, and otherwise the
// lines. The offset curves of a stretch that is travelled n times would meet n² times.
func (m *Maker) withoutRetracing(lines orb.MultiLineString, box geom.Box) orb.MultiLineString {
	length := planar.Length(lines)
	if !(length > minWinding*(box.MaxX-box.MinX+box.MaxY-box.MinY)) {
		return lines
	}
	shapes := make([]*geom.Shape, len(lines))
	for i, line := range lines {
		shapes[i] = geom.ShapeOf(line)
	}
	union, _ := m.Cutter.Dissolve(shapes, 0)
	var united parts
	united.add(union)
	if 2*planar.Length(united.lines) > length {
		return lines
	}
	return united.lines
}
