package column

import (
	"slices"
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Geometries is a geometry, or none, for each row. The zero value has no rows.
type Geometries struct {
	views []flatView
	shelf[Flat]
}

// A flatView is the place of one row's parts and vertices. The zero value is no geometry.
type flatView struct{ buffer, firstPart, endPart, first, end uint32 }

// NoGeometries returns so many rows without a geometry.
func NoGeometries(rows int) Geometries { return Geometries{views: make([]flatView, rows)} }

// Len returns the number of rows.
func (g *Geometries) Len() int { return len(g.views) }

// At returns the geometry of a row, which the caller must not change. Its Z is nil unless a vertex has a height, and
// likewise its M.
func (g *Geometries) At(row int) Flat {
	v := &g.views[row]
	if v.firstPart == v.endPart {
		return Flat{}
	}
	buffer := &g.buffers[v.buffer]
	return Flat{
		Parts: buffer.Parts[v.firstPart:v.endPart:v.endPart],
		XY:    buffer.XY[v.first:v.end:v.end],
		Z:     v.valuesIn(buffer.Z),
		M:     v.valuesIn(buffer.M),
	}
}

// valuesIn returns a row's share of the heights or the measures of its buffer, or nil if it has none.
func (v *flatView) valuesIn(values []float64) []float64 {
	if len(values) < int(v.end) {
		return nil
	}
	return OrNone(values[v.first:v.end:v.end])
}

// Ordinates returns what any of the rows has besides x and y.
func (g *Geometries) Ordinates() Ordinates {
	var possible, found Ordinates
	for i := range g.buffers {
		possible |= g.buffers[i].Ordinates()
	}
	for row := 0; row < g.Len() && found != possible; row++ {
		found |= g.At(row).Ordinates()
	}
	return found
}

// Dimension returns the highest of the rows.
func (g *Geometries) Dimension() geom.Dimension {
	possible, found := geom.Nothing, geom.Nothing
	for i := range g.buffers {
		for _, part := range g.buffers[i].Parts {
			possible = max(possible, part.Form.Dimension())
		}
	}
	for row := 0; row < g.Len() && found != possible; row++ {
		found = max(found, g.At(row).Dimension())
	}
	return found
}

// Vertices returns how many a row has.
func (g *Geometries) Vertices(row int) int { return int(g.views[row].end - g.views[row].first) }

// Grow makes room for more rows, with so many parts and vertices in all.
func (g *Geometries) Grow(rows, parts, vertices int) {
	g.views = slices.Grow(g.views, rows)
	buffer, _ := g.ownBuffer()
	buffer.Parts = slices.Grow(buffer.Parts, parts)
	buffer.XY = slices.Grow(buffer.XY, vertices)
}

// GrowFor makes room for the vertices of some geometries, and for the parts of as many plain polygons.
func (g *Geometries) GrowFor(rows int, geometry func(row int) orb.Geometry) {
	vertices := 0
	for row := range rows {
		vertices += geom.CountVertices(geometry(row))
	}
	g.Grow(rows, min(2*rows, maxBuffer), min(vertices, maxBuffer))
}

func (g *Geometries) ownBuffer() (*Flat, uint32) {
	return g.own(func(f *Flat) int { return len(f.Parts) + len(f.XY) })
}

// Build adds a row with the parts and vertices that a function appends to its argument, which already holds those of
// earlier rows. If it appends no part, or fails, the row has no geometry.
func (g *Geometries) Build(appendTo func(*Flat) error) error {
	buffer, number := g.ownBuffer()
	firstPart, first := len(buffer.Parts), len(buffer.XY)
	err := appendTo(buffer)
	if err != nil || len(buffer.Parts) == firstPart {
		buffer.Truncate(firstPart, first)
	}
	buffer.Pad()
	g.views = append(g.views, flatView{number, uint32(firstPart), uint32(len(buffer.Parts)), uint32(first), uint32(len(buffer.XY))})
	return err
}

// Append adds a row with a copy of a geometry.
func (g *Geometries) Append(f Flat) {
	_ = g.Build(func(buffer *Flat) error {
		buffer.Add(f)
		return nil
	})
}

// AppendOrb is Append for orb's types, with the error of [Flat.AddOrb].
func (g *Geometries) AppendOrb(given orb.Geometry) error {
	return g.Build(func(buffer *Flat) error { return buffer.AddOrb(given) })
}

// AppendPoints adds a row for each point, and keeps the slice, which must never change again.
func (g *Geometries) AppendPoints(points []orb.Point) {
	number := g.adopt(&shelf[Flat]{buffers: []Flat{{Parts: []Part{{Point, 1}}, XY: points}}})
	g.views = slices.Grow(g.views, len(points))
	for i := range uint32(len(points)) {
		g.views = append(g.views, flatView{number, 0, 1, i, i + 1})
	}
}

// Orb returns every row in orb's types, sharing the vertices.
func (g *Geometries) Orb() []orb.Geometry {
	geometries := make([]orb.Geometry, g.Len())
	var rings []orb.Ring // for the polygons to come, which saves each an allocation
	for row := range geometries {
		f := g.At(row)
		if f.Form() != Polygon || len(f.XY) == 0 {
			geometries[row] = f.Orb()
			continue
		}
		polygon, _ := f.Next()
		count := int(polygon.Count)
		if len(rings) < count {
			rings = make([]orb.Ring, max(count, min(len(geometries)-row, 256)))
		}
		for i := range count {
			_, rings[i] = f.Next()
		}
		geometries[row] = orb.Polygon(rings[:count:count])
		rings = rings[count:]
	}
	return geometries
}

// Points returns the rows as points, if each of them is one.
func (g *Geometries) Points() ([]orb.Point, bool) {
	if g.Len() > 0 && g.At(0).Form() != Point {
		return nil, false
	}
	points := make([]orb.Point, g.Len())
	for row := range g.views {
		var isPoint bool
		if points[row], isPoint = g.Point(row); !isPoint {
			return nil, false
		}
	}
	return points, true
}

// Point returns the geometry of a row if that is a point, and not an empty one.
func (g *Geometries) Point(row int) (_ orb.Point, isPoint bool) {
	v := &g.views[row]
	if v.first == v.end || g.buffers[v.buffer].Parts[v.firstPart].Form != Point {
		return orb.Point{}, false
	}
	return g.buffers[v.buffer].XY[v.first], true
}

// Take returns the given rows, in that order. They may repeat, and may be NoRow.
func (g *Geometries) Take(rows []int) Geometries { return Geometries{take(g.views, rows), g.shared()} }

// Slice returns the rows from first up to end, and copies nothing.
func (g *Geometries) Slice(first, end int) Geometries {
	return Geometries{within(g.views, first, end), g.shared()}
}

// Extend appends the rows of another column.
func (g *Geometries) Extend(more *Geometries) {
	first := g.adopt(&more.shelf)
	for _, v := range more.views {
		v.buffer += first
		g.views = append(g.views, v)
	}
}

// Replace returns a column in which the given rows have the geometries of others, in turn.
func (g *Geometries) Replace(rows []int, others *Geometries) Geometries {
	replaced := Geometries{slices.Clone(g.views), g.shared()}
	first := replaced.adopt(&others.shelf)
	for i, row := range rows {
		replaced.views[row] = others.views[i]
		replaced.views[row].buffer += first
	}
	return replaced
}

// Size returns the decoded bytes of the column. Vertices that several rows share count for each.
func (g *Geometries) Size() int {
	parts, vertices := g.totals()
	vertexSize := g.Ordinates().Count() * int(unsafe.Sizeof(float64(0)))
	return g.Len()*int(unsafe.Sizeof(flatView{})) + parts*int(unsafe.Sizeof(Part{})) + vertices*vertexSize
}

func (g *Geometries) totals() (parts, vertices int) {
	for _, v := range g.views {
		parts += int(v.endPart - v.firstPart)
		vertices += int(v.end - v.first)
	}
	return parts, vertices
}

// compact returns the same rows in a buffer of their own.
func (g *Geometries) compact() Geometries {
	var compacted Geometries
	if g.Len() == 0 {
		return compacted
	}
	parts, vertices := g.totals()
	compacted.Grow(g.Len(), min(parts, maxBuffer), min(vertices, maxBuffer))
	for row := range g.views {
		compacted.Append(g.At(row))
	}
	return compacted
}
