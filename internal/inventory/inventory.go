// Package inventory sums up the geometries of a layer.
package inventory

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// Inventory is what has been added so far. The zero value is empty.
type Inventory struct {
	Features int            `json:"features"`
	Vertices int            `json:"vertices"`
	Area     float64        `json:"area"`
	Length   float64        `json:"length"` // of lines
	Bounds   *[4]float64    `json:"bounds"`
	Types    map[string]int `json:"types"`

	store geom.Store
}

// Add counts a feature by its geometry as it was given, and measures it by the one that is used.
func (v *Inventory) Add(given, used orb.Geometry) {
	kind := "null"
	if given != nil {
		kind = given.GeoJSONType()
	}
	if v.Types == nil {
		v.Types = map[string]int{}
	}
	v.Types[kind]++
	v.Features++
	v.Vertices += Vertices(given)
	v.measure(used)
}

func (v *Inventory) measure(g orb.Geometry) {
	if members, ok := g.(orb.Collection); ok {
		for _, member := range members {
			v.measure(member)
		}
		return
	}
	var shape geom.Shape
	if v.store.Reset(); v.store.Add(g) != nil || v.store.View(0, &shape).NumPaths() == 0 {
		return
	}
	if v.Area += shape.Area(); shape.Dimension() == geom.Lines {
		v.Length += shape.Length()
	}
	box := shape.Box()
	if b := v.Bounds; b != nil {
		box = box.Union(geom.Box{MinX: b[0], MinY: b[1], MaxX: b[2], MaxY: b[3]})
	}
	v.Bounds = &[4]float64{box.MinX, box.MinY, box.MaxX, box.MaxY}
}

// Vertices returns the number of coordinates in g.
func Vertices(g orb.Geometry) int {
	switch g := g.(type) {
	case nil:
		return 0
	case orb.MultiPoint:
		return len(g)
	case orb.LineString:
		return len(g)
	case orb.Ring:
		return len(g)
	case orb.MultiLineString:
		return sum(g)
	case orb.Polygon:
		return sum(g)
	case orb.MultiPolygon:
		return sum(g)
	case orb.Collection:
		return sum(g)
	}
	return 1
}

func sum[Part orb.Geometry](parts []Part) (n int) {
	for _, part := range parts {
		n += Vertices(part)
	}
	return n
}
