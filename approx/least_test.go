package approx

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

func TestKnownAreas(t *testing.T) {
	for _, c := range []struct {
		kind    Kind
		corners int
		area    float64
	}{
		{Hull, 4, 2}, {Hull, 100_000, math.Pi},
		{RotatedBox, 4, 2}, {RotatedBox, 100_000, 4},
		{Circle, 2, math.Pi}, {Circle, 3, math.Pi}, {Circle, 100_000, math.Pi},
		{Ellipse, 3, math.Pi}, {Ellipse, 4, math.Pi}, {Ellipse, 5, math.Pi}, {Ellipse, 7, math.Pi}, {Ellipse, 100_000, math.Pi},
		{FourCorner, 6, 2 * math.Sqrt(3)}, {FourCorner, 100_000, 4},
		{FiveCorner, 6, 1.75 * math.Sqrt(3)}, {FiveCorner, 100_000, 5 * math.Tan(math.Pi/5)},
	} {
		points := regular(c.corners)
		assert.InEpsilon(t, c.area, New(c.kind, points).area, 1e-5, "%v of %d", c.kind, c.corners)
		if c.kind == Circle || c.kind == RotatedBox {
			continue
		}
		// The other kinds commute with affine maps. This one keeps areas, and makes a far, thin shape.
		for i, p := range points {
			points[i] = add(pt(5e5, 6e6), rotate(polar(1), pt(100*(p.X+p.Y), p.Y/100)))
		}
		assert.InEpsilon(t, c.area, New(c.kind, points).area, 1e-5, "%v of %d, sheared", c.kind, c.corners)
	}
}

// A fit that gave up on a sliver would still be conservative, but far too large.
func TestSliversStayThin(t *testing.T) {
	r := seeded()
	for range 1000 {
		place, axis, width := pt(0, 1e7*float64(r.IntN(2))), polar(7*r.Float64()), math.Pow(10, -17*r.Float64())
		points := generate(3+r.IntN(100), func(int) geom.Point {
			p := polar(7 * r.Float64())
			return add(place, rotate(axis, pt(p.X, width*p.Y)))
		})
		limit := 2.5*New(Hull, points).area + 64*spacing(points) + 16*thinnest
		for _, kind := range []Kind{RotatedBox, Ellipse, FourCorner, FiveCorner} {
			require.Less(t, New(kind, points).area, limit, "%v of %v", kind, points)
		}
	}
}

func TestRotatedBoxIsLeast(t *testing.T) {
	r := seeded()
	for range 300 {
		points, least := blob(r, 3+r.IntN(20), 0.5), math.Inf(1)
		for i, p := range points {
			for _, q := range points[:i] {
				axis := unit(sub(q, p))
				least = min(least, geom.BoxAround(generate(len(points), func(j int) geom.Point { return along(axis, points[j]) })).Area())
			}
		}
		require.InEpsilon(t, least, New(RotatedBox, points).area, 1e-9)
	}
}

func TestCircleIsLeast(t *testing.T) {
	r := seeded()
	for range 200 {
		points := blob(r, 2+r.IntN(20), 0.1)
		// The distance to the furthest point is convex in the centre.
		least := minimise(func(x float64) float64 {
			return minimise(func(y float64) float64 {
				_, square := furthest(points, pt(x, y))
				return square
			})
		})
		require.InEpsilon(t, math.Pi*least, New(Circle, points).area, 1e-6)
	}
}

// minimise returns the least value on [-2, 5] of a convex function.
func minimise(f func(float64) float64) float64 {
	low, high := -2.0, 5.0
	for high-low > 1e-10 {
		if third := (high - low) / 3; f(low+third) < f(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	return f(low)
}

// Any weights on the points give a lower bound. These come from Titterington's slow, plain iteration.
func TestEllipseIsLeast(t *testing.T) {
	r := seeded()
	for range 100 {
		points := blob(r, 3+r.IntN(30), r.Float64())
		weighted := make([]weightedPoint, len(points))
		for i, p := range points {
			weighted[i] = weightedPoint{p, 1 / float64(len(points))}
		}
		for range 10_000 {
			s := momentsOf(weighted)
			for i, m := range weighted {
				weighted[i].weight = max(1e-30, m.weight*(1+s.product(m.at, m.at))/3)
			}
		}
		bound := 2 * math.Pi * math.Sqrt(momentsOf(weighted).det)
		require.InEpsilon(t, bound, New(Ellipse, points).area, 1e-4)
	}
}

func TestPolygonsAreLeast(t *testing.T) {
	for kind, k := range map[Kind]int{FourCorner: 4, FiveCorner: 5} {
		r := seeded()
		for range 60 {
			hull := geom.ConvexHull(blob(r, 8+r.IntN(30), r.Float64()))
			shape := New(kind, hull)
			require.LessOrEqual(t, len(shape.polygon.ring)-1, k)
			require.LessOrEqual(t, shape.area, searchPolygon(hull, k)*(1+1e-9))
		}
		for range 8 {
			hull := geom.ConvexHull(blob(r, 300, 0.003))
			require.Greater(t, len(hull), maxCandidates)
			require.LessOrEqual(t, New(kind, hull).area, searchPolygon(hull, k)*1.005)
		}
	}
}

// searchPolygon returns the least area of a k-gon whose sides are support lines of the hull, in the
// directions of its edges and of the chords that skip a vertex, and at every 5 degrees.
func searchPolygon(hull []geom.Point, k int) float64 {
	var angles []float64
	for i, p := range hull {
		for _, q := range []geom.Point{hull[(i+1)%len(hull)], hull[(i+2)%len(hull)]} {
			angles = append(angles, math.Atan2(p.X-q.X, q.Y-p.Y))
		}
	}
	for degrees := -180.0; degrees < 180; degrees += 5 {
		angles = append(angles, degrees*math.Pi/180)
	}
	slices.Sort(angles)
	m := len(angles)
	heights := make([]float64, m)
	for i, angle := range angles {
		for _, p := range hull {
			heights[i] = max(heights[i], dot(polar(angle), sub(p, hull[0])))
		}
	}
	// A kite has its corners at hull[0], at the feet of two sides, and where the sides meet.
	kites := make([]float64, m*m)
	for i := range kites {
		g, h, turn := heights[i/m], heights[i%m], polar(angles[i%m]-angles[i/m])
		if kites[i] = (2*g*h - (g*g+h*h)*turn.X) / (2 * turn.Y); turn.Y < 1e-4 {
			kites[i] = math.Inf(1)
		}
	}
	least := math.Inf(1)
	for start := 0; angles[start] <= 0; start++ {
		paths := slices.Clone(kites[start*m:][:m])
		for range k - 2 {
			for end := m - 1; end > start; end-- {
				for via := start + 1; via < end; via++ {
					paths[end] = min(paths[end], paths[via]+kites[via*m+end])
				}
			}
		}
		for end := start + 1; end < m; end++ {
			least = min(least, paths[end]+kites[end*m+start])
		}
	}
	return least
}
