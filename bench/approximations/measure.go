package main

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/internal/geom"
)

// column is an approximation, with the mean quality in percent that the literature reports for it.
type column struct {
	name      string
	published float64
	quality   func(shell []geom.Point, area float64) float64
}

var columns = [...]column{
	ofKind(approx.Hull, 124),
	ofKind(approx.FiveCorner, 133),
	ofKind(approx.FourCorner, 144),
	ofKind(approx.RotatedBox, 162),
	ofKind(approx.Ellipse, 168),
	{"MBR", 193, boxQuality},
	ofKind(approx.Circle, 215),
}

func ofKind(kind approx.Kind, published float64) column {
	return column{kind.String(), published, func(shell []geom.Point, area float64) float64 {
		return approx.New(kind, shell).Quality(area)
	}}
}

func boxQuality(shell []geom.Point, area float64) float64 {
	box := geom.EmptyBox()
	for _, p := range shell {
		box = box.Union(p.Box())
	}
	return box.Area() / area
}

// sliver is the quality of the circle beyond which a polygon is left out. Quality has no upper bound,
// and one such polygon can outweigh the rest of its layer.
const sliver = 100

// fit holds, for each column, the quality of every polygon of a layer.
type fit struct {
	name     string
	slivers  int
	percents [len(columns)][]float64
}

func (f *fit) polygons() int { return len(f.percents[0]) }

// measure counts each part of a multipolygon as an object of its own.
func measure(l layer) fit {
	f := fit{name: l.name}
	for _, g := range l.geometries {
		switch g := g.(type) {
		case orb.Polygon:
			f.add(g)
		case orb.MultiPolygon:
			for _, part := range g {
				f.add(part)
			}
		}
	}
	return f
}

func (f *fit) add(polygon orb.Polygon) {
	if len(polygon) == 0 {
		return
	}
	shell := make([]geom.Point, len(polygon[0]))
	for i, p := range polygon[0] {
		shell[i] = geom.PointOf(p)
	}
	area := planar.Area(polygon)
	if area <= 0 || approx.New(approx.Circle, shell).Quality(area) > sliver {
		f.slivers++
		return
	}
	for i, c := range columns {
		f.percents[i] = append(f.percents[i], 100*c.quality(shell, area))
	}
}
