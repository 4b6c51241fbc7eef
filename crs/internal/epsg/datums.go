package epsg

import (
	"slices"
	"sync"
)

// WGS84 is the code of the datum of WGS 84.
const WGS84 = 6326

// A Datum ties longitudes and latitudes to the earth.
type Datum struct {
	Code int
	Name string
	// Frame is the code of the datum that differs from this one only in counting from Greenwich, or else Code.
	Frame int
	// Former is the frame that some of its systems had in earlier versions of the dataset, or else Frame.
	Former            int
	Distant           bool   // whether it is known to be over 10 m from WGS 84
	System            string // the name of its geographic system
	Area              Area
	Ellipsoid         string
	SemiMajorAxis     float64
	InverseFlattening float64 // 0 for a sphere
	Meridian          string
	MeridianLongitude float64
	Aliases           []string
}

// Datums returns all datums, the retired ones last.
var Datums = sync.OnceValue(func() []Datum {
	return readAll("datums", func(r row) Datum {
		d := Datum{
			Code: r.code(), Name: r.text(), Frame: r.code(), Former: r.code(), Distant: r.code() == 1, System: r.text(), Area: r.area(),
			Ellipsoid: r.text(), SemiMajorAxis: r.number(), InverseFlattening: r.number(),
			Meridian: r.text(), MeridianLongitude: r.number(),
		}
		d.Aliases = r
		return d
	})
})

// DatumOf returns the datum with a code, or nil.
func DatumOf(code int) *Datum {
	all := Datums()
	if i := slices.IndexFunc(all, func(d Datum) bool { return d.Code == code }); i >= 0 {
		return &all[i]
	}
	return nil
}

// A Shift is a transformation from one datum to another.
type Shift struct {
	Code     int
	From, To int     // frames
	Variant  int     // its number among those between the two datums; later ones are higher
	Accuracy float64 // infinite if it is not stated
	Area     Area
	NTv2     string // the name of its file, if it is by a grid in that format
	Region   string // the name of its area, if it is by a grid
	// Helmert has three translations in metres, three rotations of the position vector in seconds of arc, a change of
	// scale in parts per million, and a pivot. Zeros after the translations may be left off the end. It is empty if the
	// shift needs a grid.
	Helmert []float64
}

// Shifts returns the current shifts that do not depend on time.
var Shifts = sync.OnceValue(func() []Shift {
	return readAll("shifts", func(r row) Shift {
		return Shift{
			Code: r.code(), From: r.code(), To: r.code(), Variant: r.code(), Accuracy: r.number(), Area: r.area(),
			NTv2: r.text(), Region: r.text(), Helmert: r.numbers(),
		}
	})
})
