package epsg

import (
	"iter"
	"strconv"
	"strings"
	"sync"
)

const codesPerEntry = 200

// A System is a two-dimensional coordinate system.
type System struct {
	Code     int
	Name     string
	Area     Area
	Datum    int
	Method   int       // of projection; 0 in a geographic system
	Values   []float64 // of the method's parameters
	UnitName string
	UnitSize float64 // in metres or radians
	Axes     [2]Axis
	PRJ      string // ESRI WKT, or "" if there is none
}

// An Axis is one of a system's two, in EPSG's order.
type Axis struct {
	Name         string
	Abbreviation string
	Direction    string // such as "east", or near a pole "North along 90°E"
}

// SystemOf returns the system with a code. A system with heights stands for its horizontal part.
func SystemOf(code int) (System, bool) {
	key := strconv.Itoa(code)
	group := strconv.Itoa(code / codesPerEntry)
	r := find("systems/"+group, key)
	switch len(r) {
	case 0:
		return System{}, false
	case 1:
		return SystemOf(r.code())
	}
	s := System{Code: code, Name: r.text()}
	axes := find("axes", r.text())
	s.UnitName = axes.text()
	s.UnitSize = axes.number()
	for i := range s.Axes {
		s.Axes[i] = Axis{Name: axes.text(), Abbreviation: axes.text(), Direction: axes.text()}
	}
	s.Area = r.area()
	s.Datum = r.code()
	if len(r) > 0 {
		s.Method = r.code()
		s.Values = r.numbers()
	}
	if prj := find("prj/"+group, key); prj != nil {
		s.PRJ = prj.text()
	}
	return s, true
}

// CodesOf yields the codes of the systems with an ESRI name, given in lower-case letters and digits. Retired ones come last.
func CodesOf(name string) iter.Seq[int] { return codesIn("names", name) }

// ESRICodesOf is CodesOf for ESRI's own systems.
func ESRICodesOf(name string) iter.Seq[int] { return codesIn("esri/names", name) }

func codesIn(names, name string) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, rest, found := strings.Cut(entry(names), "\n"+name+"\t"); found; _, rest, found = strings.Cut(rest, "\n"+name+"\t") {
			if r := (row{rest[:strings.IndexByte(rest, '\n')]}); !yield(r.code()) {
				return
			}
		}
	}
}

// CodeOf returns the first of CodesOf, or 0.
func CodeOf(name string) int {
	for code := range CodesOf(name) {
		return code
	}
	return 0
}

// ESRISystem returns the WKT of the system with one of ESRI's own codes, or "".
func ESRISystem(code int) string {
	if r := find("esri/"+strconv.Itoa(code/codesPerEntry), strconv.Itoa(code)); r != nil {
		return r.text()
	}
	return ""
}

// CodeLike returns the code of the first system whose ESRI name, as for CodeOf, has a prefix and holds a part, or 0.
func CodeLike(prefix, part string) int {
	for line := range strings.Lines(entry("names")) {
		name, _, _ := strings.Cut(line, "\t")
		if strings.HasPrefix(name, prefix) && strings.Contains(name, part) {
			return CodeOf(name)
		}
	}
	return 0
}

// A Method is a way to project.
type Method struct {
	Code       int
	Name       string
	Parameters []Parameter
}

// A Parameter is one of the values that a method takes.
type Parameter struct {
	Code int
	Name string
}

// Methods returns the methods that the systems use.
var Methods = sync.OnceValue(func() []Method {
	return readAll("methods", func(r row) Method {
		m := Method{Code: r.code(), Name: r.text()}
		for _, field := range r {
			parameter := row(strings.SplitN(field, " ", 2))
			m.Parameters = append(m.Parameters, Parameter{Code: parameter.code(), Name: parameter.text()})
		}
		return m
	})
})
