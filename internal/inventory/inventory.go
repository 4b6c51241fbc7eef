// Package inventory sums up the geometries of a layer.
package inventory

import (
	"cmp"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// Inventory is what has been added so far. The zero value is empty.
type Inventory struct {
	Ground ground.Surface // if set, it measures Area and Length, in metres

	Features, Vertices int
	Area               float64
	Length             float64    // of lines
	Bound              *orb.Bound // nil without any geometry
	Types              map[string]int

	store geom.Store
}

// Add counts a feature by its geometry as it was given, and measures it by the one that is used. It can fail
// only on the ground.
func (v *Inventory) Add(given, used orb.Geometry) error {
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
	return v.measure(used)
}

func (v *Inventory) measure(g orb.Geometry) error {
	var shape geom.Shape
	v.store.Reset()
	if v.store.Add(g) != nil || v.store.View(0, &shape).NumPaths() == 0 {
		return nil
	}
	if v.Bound == nil {
		v.Bound = new(shape.Box().Orb())
	}
	*v.Bound = v.Bound.Union(shape.Box().Orb())
	if shape.Members() != nil {
		return v.measureUnion(&shape)
	}
	if v.Ground != nil {
		area, areaErr := ground.Area(v.Ground, g)
		length, lengthErr := ground.Length(v.Ground, g)
		v.Area += area
		v.Length += length
		return cmp.Or(areaErr, lengthErr)
	}
	v.Area += shape.Area()
	if shape.Dimension() == geom.Lines {
		v.Length += shape.Length()
	}
	return nil
}

// measureUnion measures a collection, in which ground that several members cover counts once.
func (v *Inventory) measureUnion(collection *geom.Shape) error {
	union := new(cut.Cutter).Unite([]*geom.Shape{collection})
	members, mixed := union.(orb.Collection)
	if !mixed {
		return v.measure(union)
	}
	for _, member := range members {
		if err := v.measure(member); err != nil {
			return err
		}
	}
	return nil
}

// Vertices returns the number of coordinates in g.
func Vertices(g orb.Geometry) int { return geom.CountVertices(g) }
