package awkward

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
)

// Twin returns g moved by an ulp or turned very slightly, which may make it invalid.
func (s *Source) Twin(g orb.Geometry) orb.Geometry {
	o, angle := s.Point(), []float64{1e-12, 1e-15, 1e-16, 0}[s.IntN(4)]*(s.Float64()+0.5)
	dx, dy := math.Inf(s.IntN(2)-1), math.Inf(s.IntN(2)-1)
	return project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
		if angle == 0 {
			return orb.Point{next(p[0], dx), next(p[1], dy)}
		}
		return orb.Point{p[0] - angle*(p[1]-o[1]), p[1] + angle*(p[0]-o[0])}
	})
}

// next leaves 0 alone: GEOS, which checks some results, is not exact on the subnormal numbers beside it.
func next(v, toward float64) float64 {
	if v == 0 {
		return 0
	}
	return math.Nextafter(v, toward)
}

// Spikes returns up to n thin triangles whose edges all pass through one point, or very nearly.
func (s *Source) Spikes(n int) (triangles []orb.Geometry) {
	o, far := s.Point(), s.Bound(3)
	size := far.Max[0] - far.Min[0] + far.Max[1] - far.Min[1]
	for range n {
		sin, cos := math.Sincos(s.Float64() * []float64{7, 1e-3, 1e-9, 1e-14}[s.IntN(4)])
		u, v := size*(cos-sin/3), size*(sin+cos/3)
		tip := orb.Point{o[0] + u, o[1] + v}
		ring := orb.Ring{tip, {o[0] - u*0.7, o[1] - v*0.7}, {o[0] - v*math.Pow(10, -float64(s.IntN(16))), o[1]}, tip}
		if Valid(ring) {
			triangles = append(triangles, ring)
		}
	}
	return triangles
}

// Slack returns the area of a strip a few ulps wide along the paths of some geometries.
func Slack(geometries ...orb.Geometry) (area float64) {
	for _, g := range geometries {
		if s := Shape(g); s.NumPaths() > 0 {
			b := s.Box()
			area += s.Length() * 0x1p-51 * max(-b.MinX, b.MaxX, -b.MinY, b.MaxY)
		}
	}
	return area
}
