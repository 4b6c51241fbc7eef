// Package cut makes new geometry from exact shapes: intersections, unions, differences and repairs. A [Cutter] does
// the work, and keeps its memory from one call to the next. Package overlay is its public face, and states what holds
// of the results.
package cut

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// Mode is a kind of overlay.
type Mode string

// The modes. The last two differ from others only between layers, where they mean what they do in GeoPandas.
const (
	Intersection        Mode = "intersection"
	Union               Mode = "union"
	Difference          Mode = "difference"
	SymmetricDifference Mode = "symmetric_difference"
	Identity            Mode = "identity" // all of the left, cut by the right
	Clip                Mode = "clip"     // what lies in the right as a whole
)

// Modes returns every mode.
func Modes() []Mode {
	return []Mode{Intersection, Union, Identity, Difference, SymmetricDifference, Clip}
}

// Apply overlays two geometries. An invalid one gives an error that wraps a [*geom.Flaw].
func Apply(mode Mode, left, right orb.Geometry) (orb.Geometry, error) {
	shapes, err := validShapes([]orb.Geometry{left, right})
	if err != nil {
		return nil, err
	}
	var c Cutter
	a, b := shapes[0], shapes[1]
	switch mode {
	case Intersection, Clip:
		return c.Intersect(a, b), nil
	case Union:
		return c.Unite(shapes), nil
	case Difference:
		return c.Subtract(a, shapes[1:]), nil
	case Identity:
		return c.Subtract(a, nil), nil
	case SymmetricDifference:
		if a.Dimension() == geom.Areas && b.Dimension() == geom.Areas && !slices.ContainsFunc(shapes, isCollection) {
			return c.combine(a, b, symmetricDifference), nil
		}
		return c.symmetricRest(a, b), nil
	}
	return nil, misuse.Unknown("mode", mode, Modes())
}

// UnionAll returns the union of any number of geometries, with the errors of [Apply].
func UnionAll(geometries []orb.Geometry) (orb.Geometry, error) {
	shapes, err := validShapes(geometries)
	if err != nil {
		return nil, err
	}
	return new(Cutter).Unite(shapes), nil
}

// validShapes converts the geometries, or returns an error that names the first invalid one.
func validShapes(geometries []orb.Geometry) ([]*geom.Shape, error) {
	store := &geom.NewStores(geometries)[0]
	shapes := make([]*geom.Shape, len(geometries))
	for i, g := range geometries {
		shape, err := store.AddValid(g, new(geom.Shape))
		if err != nil {
			return nil, fmt.Errorf("overlay: geometry %d: %w", i, err)
		}
		shapes[i] = shape
	}
	return shapes, nil
}
