package main

import (
	"hash/crc32"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	simple "github.com/peterstace/simplefeatures/geom"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
)

// A call asks one library a question, and returns a number that stands for the answer.
type call func(a, b *operand) float64

// A function is one question to each library that has it.
type function struct {
	name                string
	other               func(orb.Geometry) orb.Geometry // makes the second argument of the first; nil if there is none
	tolerance           float64                         // the share by which answers may differ beyond rounding
	isCheck             bool                            // it is the test of validity, which a peer must not be made to do twice
	polyq, geos, simple call
}

var functions = []function{
	{
		name: "Intersects", other: moved(0.3),
		polyq:  func(a, b *operand) float64 { return truth(workload.Must(geom.Intersects(a.orb, b.orb))) },
		geos:   func(a, b *operand) float64 { return truth(a.geos.Intersects(b.geos)) },
		simple: func(a, b *operand) float64 { return truth(simple.Intersects(a.simple, b.simple)) },
	}, {
		name: "Contains a point", other: centre,
		polyq:  func(a, b *operand) float64 { return truth(workload.Must(geom.Contains(a.orb, b.orb))) },
		geos:   func(a, b *operand) float64 { return truth(a.geos.Contains(b.geos)) },
		simple: func(a, b *operand) float64 { return truth(workload.Must(simple.Contains(a.simple, b.simple))) },
	}, {
		name: "Touches", other: moved(0.3),
		polyq:  func(a, b *operand) float64 { return truth(workload.Must(geom.Touches(a.orb, b.orb))) },
		geos:   func(a, b *operand) float64 { return truth(a.geos.Touches(b.geos)) },
		simple: func(a, b *operand) float64 { return truth(workload.Must(simple.Touches(a.simple, b.simple))) },
	}, {
		name: "Relate", other: moved(0.3),
		polyq:  func(a, b *operand) float64 { return hash(workload.Must(geom.Relate(a.orb, b.orb)).String()) },
		geos:   func(a, b *operand) float64 { return hash(a.geos.Relate(b.geos)) },
		simple: func(a, b *operand) float64 { return hash(workload.Must(simple.Relate(a.simple, b.simple))) },
	}, {
		name: "Distance", other: moved(1.5),
		polyq: func(a, b *operand) float64 { return workload.Must(geom.Distance(a.orb, b.orb)) },
		geos:  func(a, b *operand) float64 { return a.geos.Distance(b.geos) },
		simple: func(a, b *operand) float64 {
			distance, _ := simple.Distance(a.simple, b.simple)
			return distance
		},
	}, {
		name: "Validate", isCheck: true,
		polyq:  func(a, _ *operand) float64 { return truth(geom.Validate(a.orb) == nil) },
		geos:   func(a, _ *operand) float64 { return truth(a.geos.Valid()) },
		simple: func(a, _ *operand) float64 { return truth(a.simple.Validate() == nil) },
	}, {
		name:   "Area",
		polyq:  func(a, _ *operand) float64 { return workload.Must(geom.Area(a.orb)) },
		geos:   func(a, _ *operand) float64 { return a.geos.Area() },
		simple: func(a, _ *operand) float64 { return a.simple.Area() },
	}, {
		name:   "Length",
		polyq:  func(a, _ *operand) float64 { return workload.Must(geom.Length(a.orb)) },
		geos:   func(a, _ *operand) float64 { return a.geos.Length() },
		simple: func(a, _ *operand) float64 { return a.simple.Boundary().Length() },
	}, {
		name:   "Centroid",
		polyq:  func(a, _ *operand) float64 { return sum(workload.Must(geom.Centroid(a.orb))) },
		geos:   func(a, _ *operand) float64 { return sum(a.geos.Centroid()) },
		simple: func(a, _ *operand) float64 { return truth(a.simple.Centroid().IsEmpty()) },
	}, {
		name:   "PointOnSurface",
		polyq:  func(a, _ *operand) float64 { return sum(workload.Must(geom.PointOnSurface(a.orb))) },
		geos:   func(a, _ *operand) float64 { return sum(a.geos.PointOnSurface()) },
		simple: func(a, _ *operand) float64 { return truth(a.simple.PointOnSurface().IsEmpty()) },
	}, {
		name:   "ConvexHull",
		polyq:  func(a, _ *operand) float64 { return planar.Area(workload.Must(geom.ConvexHull(a.orb))) },
		geos:   func(a, _ *operand) float64 { return a.geos.HullArea() },
		simple: func(a, _ *operand) float64 { return a.simple.ConvexHull().Area() },
	}, {
		name: "Buffer", tolerance: 1e-3,
		polyq: func(a, _ *operand) float64 { return planar.Area(workload.Must(overlay.Buffer(a.orb, a.width/20))) },
		geos:  func(a, _ *operand) float64 { return a.geos.BufferArea(a.width / 20) },
	},
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func truth(holds bool) float64   { return float64(count(holds)) }
func hash(matrix string) float64 { return float64(crc32.ChecksumIEEE([]byte(matrix))) }
func sum(p orb.Point) float64    { return p[0] + p[1] }
