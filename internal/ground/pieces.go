package ground

// The distance between two pieces of edges, each short enough that the distance along it has a single dip.

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// measurer remembers its last few geodesics, since neighbouring pairs of pieces share their ends.
type measurer struct {
	Ellipsoid
	ends  [16][2]geom.Point
	paths [16]geodesic
	count int
}

func (m *measurer) path(p, q geom.Point) geodesic {
	for i, ends := range m.ends[:min(m.count, len(m.ends))] {
		if ends[0] == p && ends[1] == q {
			return m.paths[i]
		}
		if ends[0] == q && ends[1] == p {
			return m.paths[i].reversed()
		}
	}
	i := m.count % len(m.ends)
	m.count++
	m.ends[i] = [2]geom.Point{p, q}
	m.paths[i] = m.geodesic(p, q)
	return m.paths[i]
}

// minCurved is the degrees that two pieces must span for their bends to bring their middles noticeably nearer than their ends.
const minCurved = 0.01

// betweenPieces returns the distance between two pieces that do not meet. T is the shorter.
func (m *measurer) betweenPieces(s, t geom.Segment) float64 {
	metres := m.toPiece(t.A, s).metres
	if t.A == t.B {
		return metres
	}
	metres = min(metres, m.toPiece(t.B, s).metres)
	if span(t) < minCurved {
		return min(metres, m.toPiece(s.A, t).metres, m.toPiece(s.B, t).metres)
	}
	return min(metres, m.shortestFrom(s, func(p geom.Point) geodesic { return m.toPiece(p, t) }).metres)
}

// toPiece returns the shortest path from a point to a piece.
func (m *measurer) toPiece(p geom.Point, piece geom.Segment) geodesic {
	return m.shortestFrom(piece, func(q geom.Point) geodesic { return m.path(q, p) }).reversed()
}

// shortestFrom returns the shortest of the paths that lead from the points of a piece. It starts at an end, or else at a
// right angle. How far a path leads along the piece is nearly linear in its start, so false position soon finds that.
func (e Ellipsoid) shortestFrom(piece geom.Segment, pathFrom func(geom.Point) geodesic) geodesic {
	if piece.A == piece.B {
		return pathFrom(piece.A)
	}
	across, up := piece.B.X-piece.A.X, piece.B.Y-piece.A.Y
	best := geodesic{metres: math.Inf(1)}
	ahead := func(p geom.Point) float64 {
		path := pathFrom(p)
		if path.metres < best.metres {
			best = path
		}
		east, north := e.radii(p.Y * degree)
		along := headingOf(east*across, north*up)
		return path.metres * (along.east*path.out.east + along.north*path.out.north)
	}
	low, high := 0.0, 1.0
	atLow, atHigh := ahead(piece.A), ahead(piece.B)
	for step := 0; step < 40 && atLow > 0 && atHigh < 0; step++ {
		share := low + (high-low)*atLow/(atLow-atHigh)
		if step%4 == 3 { // in case one end is stuck
			share = (low + high) / 2
		}
		at := ahead(geom.Point{X: piece.A.X + share*across, Y: piece.A.Y + share*up})
		switch {
		case math.Abs(at) < 1e-7*best.metres+slack/10:
			return best
		case at > 0:
			low, atLow = share, at
		default:
			high, atHigh = share, at
		}
	}
	return best
}
