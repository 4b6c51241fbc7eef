package epsg

import (
	"strconv"
	"sync"
)

// A Whole is a system with heights: a compound one, or a geographic one whose heights are above its ellipsoid.
type Whole struct {
	Code       int
	Horizontal int
	Vertical   int // 0 for the ellipsoid
	Name       string
}

// Wholes returns the systems with heights, current ones first.
var Wholes = sync.OnceValue(func() []Whole {
	return readAll("wholes", func(r row) Whole {
		return Whole{Code: r.code(), Horizontal: r.code(), Vertical: r.code(), Name: r.text()}
	})
})

// WholeOf returns the system with a code, if that has heights.
func WholeOf(code int) (Whole, bool) {
	r := find("wholes", strconv.Itoa(code))
	if r == nil {
		return Whole{}, false
	}
	return Whole{Code: code, Horizontal: r.code(), Vertical: r.code(), Name: r.text()}, true
}

// A Vertical is a system of heights or depths.
type Vertical struct {
	Code     int
	Name     string
	Datum    string
	UnitName string
	UnitSize float64 // in metres
	Down     bool
	PRJ      string // ESRI WKT, or "" if there is none
}

// FormerVerticals maps the names that vertical systems once had, as EPSG or ESRI spelt them, to their codes.
var FormerVerticals = sync.OnceValue(func() map[string]int {
	const firstName = 7
	codes := map[string]int{}
	for _, r := range readAll("verticals", func(r row) row { return r }) {
		names := r[firstName:]
		code := r.code()
		for _, name := range names {
			codes[name] = code
		}
	}
	return codes
})

// Verticals returns the vertical systems, current ones first.
var Verticals = sync.OnceValue(func() []Vertical {
	return readAll("verticals", func(r row) Vertical {
		return Vertical{
			Code: r.code(), Name: r.text(), Datum: r.text(), UnitName: r.text(), UnitSize: r.number(), Down: r.text() == "down", PRJ: r.text(),
		}
	})
})
