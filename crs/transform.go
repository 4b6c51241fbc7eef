package crs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs/internal/definition"
	"github.com/polyq/polyq/crs/internal/projection"
	"github.com/polyq/polyq/crs/internal/shift"
)

// A Func transforms a point, or returns an error if it cannot. Those of this package are safe for concurrent use.
type Func func(orb.Point) (orb.Point, error)

// A Transformation leads from one system to another.
type Transformation struct {
	_ struct{} // so that fields can be added

	// Point transforms a point. One that is outside the domain of either system is an error, and so is one far outside
	// the area of the datum shift.
	Point Func
	// Accuracy is what EPSG states for the datum shift, in metres. It is 0 on one datum, and infinite if it is not known.
	Accuracy float64
	// Warning is for the user if it is not empty. It says that the accuracy is worse than 1 m, that a better shift needs a
	// grid, that the shift is not meant for the whole area, that two modern datums are taken to be alike, or that
	// other programs take a projection differently.
	Warning string
	// Grid is the one that the datum shift goes through, or nil. A point outside it is an error.
	Grid *Grid
}

// NewTransformation returns the transformation between two systems. The extent of the data, in the coordinates of from,
// chooses among datum shifts. If it is the zero Bound, the systems' own areas of use do. But the first of the grids
// that is for the datum of either system outranks any other shift. Grids for other datums are passed over.
//
// It is an error if a system is unknown, if its projection is not supported, or if no datum shift is known.
func NewTransformation(from, to System, extent orb.Bound, grids ...*Grid) (*Transformation, error) {
	if same, _ := Compare(from, to); same {
		return &Transformation{Point: unchanged}, nil
	}
	source, errSource := newPlane(from)
	target, errTarget := newPlane(to)
	if err := errors.Join(errSource, errTarget); err != nil {
		return nil, err
	}
	var tables []*shift.Grid
	for _, g := range grids {
		tables = append(tables, g.grid)
	}
	datumShift, err := shift.Between(from.def, to.def, source.placesIn(extent), tables)
	if err != nil {
		return nil, err
	}
	warnings := slices.Compact([]string{from.def.Dispute(), to.def.Dispute(), datumShift.Warning})
	warnings = slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" })
	t := &Transformation{Accuracy: datumShift.Accuracy, Warning: strings.Join(warnings, "; ")}
	if i := slices.Index(tables, datumShift.Grid); i >= 0 {
		t.Grid = grids[i]
	}
	t.Point = func(p orb.Point) (orb.Point, error) {
		lon, lat, ok := source.toEllipsoid(p)
		if !ok {
			return orb.Point{}, sourceError(p, from)
		}
		shiftedLon, shiftedLat := datumShift.Apply(lon, lat)
		if datumShift.Grid != nil && math.IsNaN(shiftedLon+shiftedLat) {
			return orb.Point{}, fmt.Errorf("the point (%.12g, %.12g) is outside the grid %s", p[0], p[1], datumShift.Grid.Path)
		}
		image, ok := target.fromEllipsoid(shiftedLon, shiftedLat)
		if !ok {
			return orb.Point{}, outsideError(p, to)
		}
		if err := datumShift.Check(lon, lat); err != nil {
			return orb.Point{}, fmt.Errorf("the point (%.12g, %.12g) is %w", p[0], p[1], err)
		}
		return image, nil
	}
	if from.Geographic() && to.Geographic() && datumShift.IsNull() && *source == *target {
		t.Point = source.checkOnly(from)
	}
	return t, nil
}

// DependsOnExtent reports whether the extent given to [NewTransformation] can change where points go. If not, the zero
// Bound gives the same Point and Accuracy as any other. Only the Warning may differ: without an extent, it cannot say
// that the data lie outside the area of the shift.
func DependsOnExtent(from, to System) bool {
	if same, _ := Compare(from, to); same {
		return false
	}
	return shift.DependsOnPlaces(from.def.Datum, to.def.Datum)
}

// LonLat returns the function from the system's coordinates to longitude and latitude on its own datum and ellipsoid, in
// degrees. Longitudes count from Greenwich. Those of a projected system are between -180 and 180, and those of a
// geographic one are not wrapped. It is an error if the system is unknown or its projection is not supported.
func (s System) LonLat() (Func, error) {
	source, err := newPlane(s)
	if err != nil {
		return nil, err
	}
	if *source == (plane{xUnit: definition.Degree, yUnit: definition.Degree}) {
		return source.checkOnly(s), nil
	}
	return func(p orb.Point) (orb.Point, error) {
		lon, lat, ok := source.toEllipsoid(p)
		if !ok {
			return orb.Point{}, sourceError(p, s)
		}
		if source.projection != nil {
			lon = projection.Wrap(lon)
		}
		return orb.Point{lon / definition.Degree, lat / definition.Degree}, nil
	}, nil
}

// FromLonLat returns the inverse of the function of [System.LonLat], with the same errors.
func (s System) FromLonLat() (Func, error) {
	target, err := newPlane(s)
	if err != nil {
		return nil, err
	}
	return target.fromLonLat(s), nil
}

func unchanged(p orb.Point) (orb.Point, error) { return p, nil }

func outsideError(p orb.Point, s System) error {
	return fmt.Errorf("the point (%.12g, %.12g) is outside the domain of %v", p[0], p[1], s)
}

// sourceError is outsideError for a point in the system's own coordinates.
func sourceError(p orb.Point, s System) error {
	err := outsideError(p, s)
	x, y := math.Abs(p[0]*s.Unit()), math.Abs(p[1]*s.Unit())
	if s.Geographic() && x <= math.Pi/2 && math.Pi/2 < y && y <= 2*math.Pi {
		return fmt.Errorf("%w: its latitude is beyond the pole, so the axes may be swapped (longitude comes first)", err)
	}
	return err
}

// A plane leads between a system's coordinates and its ellipsoid, where angles are radians from Greenwich.
type plane struct {
	projection   *projection.Projection // nil in a geographic system
	xUnit, yUnit float64                // negative for an axis to the west or the south
	southFirst   bool
	meridian     float64
}

func newPlane(s System) (*plane, error) {
	def := s.def
	if !def.Known {
		return nil, fmt.Errorf("the coordinate system %q is not understood", s)
	}
	p := &plane{xUnit: def.Unit.Size, yUnit: def.Unit.Size, southFirst: def.SouthFirst && !def.Geographic, meridian: def.Datum.Meridian * definition.Degree}
	if def.West {
		p.xUnit = -p.xUnit
	}
	if def.South {
		p.yUnit = -p.yUnit
	}
	if def.Geographic {
		return p, nil
	}
	var err error
	if p.projection, err = def.Project(); err != nil {
		return nil, fmt.Errorf("%v cannot be transformed: %w", s, err)
	}
	return p, nil
}

func (p *plane) toEllipsoid(point orb.Point) (lon, lat float64, ok bool) {
	if p.southFirst {
		point[0], point[1] = point[1], point[0]
	}
	x, y := point[0]*p.xUnit, point[1]*p.yUnit
	if p.projection != nil {
		lon, lat, ok = p.projection.Inverse(x, y)
		return lon + p.meridian, lat, ok
	}
	const rounding = 1e-8 // radians: 6 cm, which files do overshoot by
	ok = math.Abs(x) <= 2*math.Pi+rounding && math.Abs(y) <= math.Pi/2+rounding
	return x + p.meridian, max(-math.Pi/2, min(y, math.Pi/2)), ok
}

func (p *plane) fromEllipsoid(lon, lat float64) (orb.Point, bool) {
	if p.projection == nil {
		return orb.Point{projection.Wrap(lon-p.meridian) / p.xUnit, lat / p.yUnit}, true
	}
	x, y, ok := p.projection.Forward(lon-p.meridian, lat)
	if p.southFirst {
		return orb.Point{y / p.yUnit, x / p.xUnit}, ok
	}
	return orb.Point{x / p.xUnit, y / p.yUnit}, ok
}

// fromLonLat returns the function from degrees to the coordinates of a system.
func (p *plane) fromLonLat(s System) Func {
	return func(point orb.Point) (orb.Point, error) {
		image, ok := p.fromEllipsoid(point.Lon()*definition.Degree, point.Lat()*definition.Degree)
		if !ok {
			return orb.Point{}, outsideError(point, s)
		}
		return image, nil
	}
}

// checkOnly returns the function that leaves the points of a system exactly as they are, if they are in its domain.
func (p *plane) checkOnly(s System) Func {
	return func(point orb.Point) (orb.Point, error) {
		if _, _, ok := p.toEllipsoid(point); !ok {
			return orb.Point{}, sourceError(point, s)
		}
		return point, nil
	}
}

// placesIn returns longitudes and latitudes, in degrees, that are spread over an extent.
func (p *plane) placesIn(extent orb.Bound) []orb.Point {
	if extent.IsZero() || extent.IsEmpty() {
		return nil
	}
	var places []orb.Point
	for _, point := range shift.Spread(extent) {
		if lon, lat, ok := p.toEllipsoid(point); ok {
			places = append(places, orb.Point{lon / definition.Degree, lat / definition.Degree})
		}
	}
	return places
}
