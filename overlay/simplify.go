package overlay

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/generalize"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// Simplify returns a copy of g, of the same type, with fewer vertices in its lines and rings. None is moved, and no path
// strays further than the tolerance, which is in the units of the coordinates. Nothing comes to cross or to change sides,
// and no ring vanishes, so the result is valid. The members of an orb.Collection keep the borders that they share.
//
// An invalid geometry gives an error that wraps a *geom.Flaw, and a negative tolerance one that matches [ErrArgument].
func Simplify(g orb.Geometry, tolerance float64) (orb.Geometry, error) {
	if !(tolerance >= 0) {
		return nil, misuse.Errorf("overlay: the tolerance %v is not a number of 0 or more", tolerance)
	}
	if err := geom.Validate(g); err != nil {
		return nil, fmt.Errorf("overlay: %w", err)
	}
	return generalize.Simplify(g, tolerance), nil
}
