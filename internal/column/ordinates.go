package column

import (
	"math"
	"math/bits"

	"github.com/paulmach/orb"
)

// Ordinates is what vertices have besides x and y. The numbers are those that ISO WKB adds to a type, in thousands.
type Ordinates uint8

// The ordinates, which combine.
const (
	Z Ordinates = 1 << iota // heights
	M                       // measures
)

// Has reports whether any of the others is among o.
func (o Ordinates) Has(others Ordinates) bool { return o&others != 0 }

// Count returns how many numbers a vertex has, with x and y.
func (o Ordinates) Count() int { return 2 + bits.OnesCount8(uint8(o)) }

// String returns "", "Z", "M" or "ZM".
func (o Ordinates) String() string { return [...]string{"", "Z", "M", "ZM"}[o] }

// Ordinates returns which of Z and M the geometry has.
func (f Flat) Ordinates() Ordinates {
	var o Ordinates
	if len(f.Z) > 0 {
		o |= Z
	}
	if len(f.M) > 0 {
		o |= M
	}
	return o
}

// ZM returns the height and the measure of a vertex, with NaN for what it lacks.
func (f *Flat) ZM(vertex int) (z, m float64) { return valueAt(f.Z, vertex), valueAt(f.M, vertex) }

func valueAt(values []float64, vertex int) float64 {
	if vertex < len(values) {
		return values[vertex]
	}
	return math.NaN()
}

// SetZM gives a vertex a height and a measure. A NaN or an infinity changes nothing.
func (f *Flat) SetZM(vertex int, z, m float64) {
	if IsFinite(z) {
		f.Z = padded(f.Z, vertex+1)
		f.Z[vertex] = z
	}
	if IsFinite(m) {
		f.M = padded(f.M, vertex+1)
		f.M[vertex] = m
	}
}

// SetValues gives heights and measures to the vertices from first on. Either list may be empty.
func (f *Flat) SetValues(first int, z, m []float64) {
	for i := range max(len(z), len(m)) {
		f.SetZM(first+i, valueAt(z, i), valueAt(m, i))
	}
}

// AddVertex appends a vertex with a height and a measure, as SetZM takes them.
func (f *Flat) AddVertex(p orb.Point, z, m float64) {
	f.XY = append(f.XY, p)
	f.SetZM(len(f.XY)-1, z, m)
}

// RepeatVertex appends a copy of a vertex, as to close a ring.
func (f *Flat) RepeatVertex(vertex int) {
	z, m := f.ZM(vertex)
	f.AddVertex(f.XY[vertex], z, m)
}

// NextPath is [Flat.Next] for a caller that wants the heights and measures of the vertices too.
func (f *Flat) NextPath() (Part, Flat) {
	whole := *f
	part, path := f.Next()
	return part, whole.Vertices(0, len(path))
}

// AddVertices appends the vertices of g with their heights and measures, and none of its parts.
func (f *Flat) AddVertices(g Flat) {
	if len(g.Z) > 0 {
		f.Z = append(padded(f.Z, len(f.XY)), g.Z...)
	}
	if len(g.M) > 0 {
		f.M = append(padded(f.M, len(f.XY)), g.M...)
	}
	f.XY = append(f.XY, g.XY...)
}

// Vertices returns those from first up to end, with their heights and measures, and no parts. It copies nothing.
func (f *Flat) Vertices(first, end int) Flat {
	some := Flat{XY: f.XY[first:end:end]}
	if len(f.Z) > 0 {
		some.Z = f.Z[first:end:end]
	}
	if len(f.M) > 0 {
		some.M = f.M[first:end:end]
	}
	return some
}

// Pad finishes a geometry that was built. Until then Z and M may stop short of XY, so that a vertex which has neither
// is added to XY alone.
func (f *Flat) Pad() {
	if len(f.Z) > 0 {
		f.Z = padded(f.Z, len(f.XY))
	}
	if len(f.M) > 0 {
		f.M = padded(f.M, len(f.XY))
	}
}

func padded(values []float64, length int) []float64 {
	for len(values) < length {
		values = append(values, math.NaN())
	}
	return values
}

// OrNone returns heights or measures, or nil if all of them are NaN.
func OrNone(values []float64) []float64 {
	for _, v := range values {
		if !math.IsNaN(v) {
			return values
		}
	}
	return nil
}

// An OrdinateTally sums up the ordinates of geometries, for a format that declares them once for all its rows. The zero
// value has seen none.
type OrdinateTally struct {
	Present Ordinates // in some geometry
	Absent  Ordinates // from some geometry
}

// Add takes note of one geometry.
func (t *OrdinateTally) Add(o Ordinates) {
	t.Present |= o
	t.Absent |= (Z | M) &^ o
}

// Mixed returns what some of the geometries have, and others lack.
func (t OrdinateTally) Mixed() Ordinates { return t.Present & t.Absent }
