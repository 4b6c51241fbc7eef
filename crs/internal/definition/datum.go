package definition

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/polyq/polyq/crs/internal/epsg"
)

// A Datum ties longitudes and latitudes to the earth.
type Datum struct {
	Name              string
	Ellipsoid         string
	SemiMajorAxis     float64 // in metres
	InverseFlattening float64 // 0 for a sphere
	Meridian          float64 // the prime meridian, in degrees east of Greenwich
	MeridianName      string
	// ToWGS84 is the definition's own shift, with the first seven values of [epsg.Shift.Helmert], or nil.
	ToWGS84 []float64
	// Grid is the file of the definition's own shift, if that is by a grid. It is passed on, and never looked for.
	Grid string
	// Listed is EPSG's datum of this name and ellipsoid, or nil.
	Listed *epsg.Datum

	frames []int // of all EPSG's datums that the name may mean, or once meant
}

func listedDatum(d *epsg.Datum) Datum {
	return Datum{
		Name: d.Name, Ellipsoid: d.Ellipsoid, SemiMajorAxis: d.SemiMajorAxis, InverseFlattening: d.InverseFlattening,
		Meridian: d.MeridianLongitude, MeridianName: d.Meridian, Listed: d, frames: []int{d.Frame, d.Former},
	}
}

// DatumOf returns the datum with a code, which must be in the table.
func DatumOf(code int) Datum { return listedDatum(epsg.DatumOf(code)) }

// DatumOfGrid returns the datum that a grid's header gives by a short name and two semi-axes, which may be rounded.
func DatumOfGrid(name string, major, minor float64) Datum {
	off := func(d epsg.Datum) float64 {
		return math.Abs(d.SemiMajorAxis-major) + math.Abs(d.SemiMajorAxis*(1-listedDatum(&d).Flattening())-minor)
	}
	d := Datum{Name: name}
	if nearest := slices.MinFunc(epsg.Datums(), func(a, b epsg.Datum) int { return cmp.Compare(off(a), off(b)) }); off(nearest) < 2 {
		d.takeEllipsoidOf(nearest.Code)
	}
	if d.identify(0, ""); d.Listed == nil {
		d.Name = strings.TrimRight(name, "0123456789_") // a year, as in DHDN90
		d.identify(0, "")
		d.Name = name
	}
	return d
}

// takeEllipsoidOf gives the datum the ellipsoid of the one with a code, if there is such a one.
func (d *Datum) takeEllipsoidOf(code int) {
	if on := epsg.DatumOf(code); on != nil {
		d.Ellipsoid = on.Ellipsoid
		d.SemiMajorAxis = on.SemiMajorAxis
		d.InverseFlattening = on.InverseFlattening
	}
}

// Source returns the datum whose longitudes and latitudes this one has. That is itself, unless its ellipsoid only serves
// a projection. It is a guess for a sphere, since maps of the world put on one whatever latitudes they are given.
func (d Datum) Source() (source Datum, guessed bool) {
	const (
		nad83, nad83HARN, nad83In2011 = 6269, 6152, 1116
		nullGrid                      = "@null" // PROJ's way to say so
	)
	key := datumKey(d.Name)
	// The counties of Minnesota and Wisconsin raise the ellipsoid to their ground, so that their maps are true to scale there.
	county := strings.HasPrefix(key, "nad83") && containsAny(key, "adjmn", "adjwi")
	sphere := d.InverseFlattening == 0 && near(d.SemiMajorAxis, 6371e3, 15e3)
	switch {
	case county && !moves(d.ToWGS84):
		source = DatumOf(nad83)
		source.frames = append(source.frames, nad83HARN, nad83In2011) // they serve with any adjustment, though ESRI names one
		return source, false
	case d.Grid == nullGrid, sphere && !d.HasOwnShift():
		return DatumOf(epsg.WGS84), d.Grid == ""
	}
	return d, false
}

func moves(shift []float64) bool {
	return slices.ContainsFunc(shift, func(value float64) bool { return value != 0 })
}

// HasOwnShift reports whether the definition says how to reach WGS 84.
func (d Datum) HasOwnShift() bool { return d.ToWGS84 != nil || d.Grid != "" }

// setShift sets ToWGS84, once the datum is identified. Programs write zeros for want of anything better, so those
// yield to what EPSG knows.
func (d *Datum) setShift(values []float64) {
	d.ToWGS84 = values
	switch {
	case d.Listed == nil:
	case !moves(values) && (d.Listed.Distant || d.Geocentric()):
		d.ToWGS84 = nil
	case moves(values) && d.Listed.Frame == epsg.WGS84: // then it is WGS 84 only in name
		d.Listed, d.frames = nil, nil
	}
}

// Flattening returns the ellipsoid's.
func (d Datum) Flattening() float64 {
	if d.InverseFlattening == 0 {
		return 0
	}
	return 1 / d.InverseFlattening
}

// Geocentric reports whether the datum is likely to be one of the modern ones, such as NAD83 and ETRS89, that mostly
// agree with WGS 84 within a metre or two: it has the ellipsoid of WGS 84 or the nearly equal GRS 80, and no large
// shift is known for it.
func (d Datum) Geocentric() bool {
	distant := d.Listed != nil && d.Listed.Distant || translationBetween(d.ToWGS84, nil) > translationTolerance
	return !distant && d.SemiMajorAxis == 6378137 && near(d.InverseFlattening, 298.257222, flatteningTolerance)
}

// translationBetween returns the distance between the translations of two shifts. Nil is no shift.
func translationBetween(a, b []float64) float64 {
	var p, q [3]float64
	copy(p[:], a)
	copy(q[:], b)
	return math.Hypot(math.Hypot(p[0]-q[0], p[1]-q[1]), p[2]-q[2])
}

// SameEllipsoid reports whether two datums have one, but for rounding.
func (d Datum) SameEllipsoid(other Datum) bool {
	return near(d.SemiMajorAxis, other.SemiMajorAxis, semiMajorTolerance) &&
		near(d.InverseFlattening, other.InverseFlattening, flatteningTolerance)
}

func (d Datum) sharesFrame(other Datum) bool {
	return slices.ContainsFunc(d.frames, func(frame int) bool { return slices.Contains(other.frames, frame) })
}

// identify finds the datum among EPSG's: by its name, or else by the code that came with it, which may be 0.
// The name of its system may help.
func (d *Datum) identify(code int, system string) {
	otherEllipsoid := func(listed *epsg.Datum) bool { return !d.SameEllipsoid(listedDatum(listed)) }
	found := slices.DeleteFunc(slices.Clone(datumsByName()[datumKey(d.Name)]), otherEllipsoid)
	if coded := epsg.DatumOf(code); coded != nil && !otherEllipsoid(coded) && (len(found) == 0 || slices.Contains(found, coded)) {
		found = []*epsg.Datum{coded}
	}
	// Another datum's alias, as NAD83 is of NAD83(HARN), yields to a datum's own name, be it EPSG's or ESRI's.
	found = prefer(found, func(listed *epsg.Datum) bool {
		return datumKey(listed.Name) == datumKey(d.Name) || strings.HasPrefix(d.Name, "D_") && slices.Contains(listed.Aliases, d.Name)
	})
	// Only the sign tells CH1903+ from CH1903, and older GDAL drops it from the datum's name.
	plus := strings.Contains(d.Name+system, "+")
	found = prefer(found, func(listed *epsg.Datum) bool { return strings.Contains(listed.Name, "+") == plus })
	for _, listed := range found {
		d.frames = append(d.frames, listed.Frame, listed.Former)
	}
	if len(found) > 0 {
		d.Listed = found[0]
	}
}

// prefer returns the datums that are good, or all if none is.
func prefer(datums []*epsg.Datum, good func(*epsg.Datum) bool) []*epsg.Datum {
	if !slices.ContainsFunc(datums, good) {
		return datums
	}
	return slices.DeleteFunc(datums, func(d *epsg.Datum) bool { return !good(d) })
}

// datumsByName maps a datumKey to the datums that go by it. Those whose own name it is come first.
var datumsByName = sync.OnceValue(func() map[string][]*epsg.Datum {
	byName := map[string][]*epsg.Datum{}
	all := epsg.Datums()
	for i := range all {
		key := datumKey(all[i].Name)
		byName[key] = append(byName[key], &all[i])
	}
	for i := range all {
		for _, name := range append([]string{all[i].System}, all[i].Aliases...) {
			if key := datumKey(name); !slices.Contains(byName[key], &all[i]) {
				byName[key] = append(byName[key], &all[i])
			}
		}
	}
	return byName
})

var datumWords = strings.NewReplacer(
	"worldgeodeticsystem", "wgs",
	"europeanterrestrialreferencesystem", "etrs",
	"northamericandatum", "nad",
	"northamerican", "nad",
	"geocentricdatumofaustralia", "gda",
	"ensemble", "",
	"datum", "",
	"19", "", // WGS 1984 is WGS 84
)

// datumKey returns what the spellings of a datum's name have in common.
func datumKey(name string) string {
	return datumWords.Replace(normalizeName(strings.TrimPrefix(name, "D_")))
}
