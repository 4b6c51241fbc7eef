package plan

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
)

// An Intake does to single geometries what a source does to its rows. It never changes.
type Intake struct {
	options Options
	system  crs.System
	rule    meridian.Rule
	degrees bool
}

// NewIntake returns an Intake that works as a source with these options does.
func NewIntake(options Options) *Intake {
	system := units.Parse(options.AssumedCRS)
	rule := meridian.RuleFor(system, options.Antimeridian, false)
	return &Intake{options: options, system: system, rule: rule, degrees: isInDegrees(options.AssumedCRS)}
}

// Prepare returns a geometry as it is tested: cut at the meridian, and valid. One of which a repair leaves nothing is an error.
func (in *Intake) Prepare(g orb.Geometry) (orb.Geometry, error) {
	if box, ok := g.(orb.Bound); ok && box.IsEmpty() {
		return nil, misuse.Errorf("the box's Min lies beyond its Max; for a zone across the 180th meridian, give a polygon")
	}
	var given, followed column.Flat
	if err := given.AddOrb(g); err != nil {
		return nil, err
	}
	if in.degrees && len(given.XY) > 0 {
		if err := ground.CheckBox(given.Box()); err != nil {
			return nil, err
		}
	}
	if in.rule.Concerns(given) {
		if err := in.rule.Follow(given, &followed); err != nil {
			return nil, err
		}
	}
	if len(followed.Parts) > 0 {
		given = followed
	}
	repaired, flaw, err := newChecker(context.Background(), in.options.Policy).check(given)
	switch {
	case err != nil:
		return nil, err
	case flaw == nil:
		return given.Orb(), nil
	case geom.CountVertices(repaired) == 0:
		return nil, flaw
	}
	return repaired, nil
}

// Parts is Prepare for a query, in which a rectangle is a window, whose corners say which way it goes.
func (in *Intake) Parts(g orb.Geometry) (_ []orb.Geometry, err error) {
	if _, isWindow := g.(orb.Bound); !isWindow {
		g, err = in.Prepare(g)
	}
	parts, _ := partsOfQuery(g, in.options.AssumedCRS, false)
	return parts, err
}
