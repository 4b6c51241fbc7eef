// Package overlay computes the intersection, union and differences of single geometries, and repairs
// invalid ones. To overlay whole layers with their attributes, use the root package polyq, which is all
// that most programs need.
//
// [Apply] overlays two orb geometries, and [UnionAll] unites any number. [Buffer] grows or shrinks one, and [Simplify]
// drops vertices. [Repair] makes a geometry valid, and [DropSlivers] removes thin polygons from a result.
//
// Valid input never gives an error or an invalid result. Topology is decided exactly on the input
// edges, and each crossing is then rounded to the nearest doubles. Where that would make a result
// invalid, the edges concerned are bent through nearby points, by a few units in the last place
// (ulps), until it is valid.
//
// A result is nil if it is empty, and a multi-geometry only if it has several parts. Shells run
// anticlockwise and holes clockwise. An intersection has the lower of its operands' dimensions, and
// leaves out what is lower still, such as the border that two polygons share. Two lines share the points where
// they cross or touch too.
//
// A geometry collection stands for the union of its members. Its polygons, its lines outside those, and its
// points outside both are each overlaid by the rules above. A result is an orb.Collection only if it mixes dimensions.
package overlay

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/misuse"
)

// ErrArgument reports an unknown mode. It is one error in all of polyq.
var ErrArgument = misuse.Err

// Mode is a kind of overlay.
type Mode = cut.Mode

// The modes. The last two differ from others only between layers, where they mean what they do in GeoPandas.
const (
	Intersection        = cut.Intersection
	Union               = cut.Union
	Difference          = cut.Difference
	SymmetricDifference = cut.SymmetricDifference
	Identity            = cut.Identity // all of the left, cut by the right
	Clip                = cut.Clip     // what lies in the right as a whole
)

// Modes returns every mode that [Apply] takes, in a new slice: the choices to offer a user, or to check a name against.
func Modes() []Mode { return cut.Modes() }

// Apply overlays two geometries. An invalid one gives an error that wraps a *geom.Flaw.
func Apply(mode Mode, left, right orb.Geometry) (orb.Geometry, error) {
	return cut.Apply(mode, left, right)
}

// UnionAll returns the union of any number of geometries, with the errors of [Apply].
func UnionAll(geometries []orb.Geometry) (orb.Geometry, error) { return cut.UnionAll(geometries) }

// Repair returns a valid geometry for g. docs/overlay.md says what becomes of each kind of flaw.
func Repair(g orb.Geometry) (orb.Geometry, error) { return cut.Repair(g) }

// DropSlivers returns g without the polygons that are narrower than width, and their number.
func DropSlivers(g orb.Geometry, width float64) (orb.Geometry, int) { return cut.DropSlivers(g, width) }
