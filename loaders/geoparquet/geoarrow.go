package geoparquet

// In GeoArrow a column has one type of geometry, as lists within lists: a polygon is a list of rings, and a ring a list
// of vertices. A vertex is a struct of x, y, z and m (separated), or one more list (interleaved).
//
// WKB nests in the same way. So the rows are respelled as WKB, and its parser has the rules for empty parts, open rings
// and missing coordinates.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// arrowForms has the form of each encoding.
var arrowForms = map[string]column.Form{
	"point": column.Point, "linestring": column.LineString, "polygon": column.Polygon,
	"multipoint": column.MultiPoint, "multilinestring": column.MultiLineString, "multipolygon": column.MultiPolygon,
}

// elementForms has what each form is a list of. Those of a line and a ring are bare vertices, which have no form.
var elementForms = [column.Ring + 1]column.Form{
	column.Polygon: column.Ring, column.MultiPoint: column.Point,
	column.MultiLineString: column.LineString, column.MultiPolygon: column.Polygon,
}

// An arrowLayout is how a column holds geometry.
type arrowLayout struct {
	form      column.Form
	lists     []*node          // the repeated nodes around a vertex, from the outside in
	axes      []*node          // the leaves: x, y and any z and m, or the one that has them in turn
	ordinates column.Ordinates // besides x and y; if interleaved, what a third number is
}

func (l *arrowLayout) interleaved() bool { return len(l.axes) == 1 }

// arrowLayoutOf returns nil unless a column has the structure of a form. If measured, a third interleaved number is an M.
func arrowLayoutOf(n *node, form column.Form, measured bool) *arrowLayout {
	l := &arrowLayout{form: form}
	for len(n.children) == 1 {
		if n = n.children[0]; n.repeated() {
			l.lists = append(l.lists, n)
		}
	}
	depth := 0
	for f := form; f != 0 && f != column.Point; f = elementForms[f] {
		depth++
	}
	if n.shape == leafShape {
		depth++
		l.axes, l.ordinates = []*node{n}, column.Z
		if measured || n.Name == "xym" {
			l.ordinates = column.M
		}
	} else {
		l.axes = []*node{n.find("x"), n.find("y")}
		if z := n.find("z"); z != nil {
			l.axes, l.ordinates = append(l.axes, z), column.Z
		}
		if m := n.find("m"); m != nil {
			l.axes, l.ordinates = append(l.axes, m), l.ordinates|column.M
		}
	}
	isUnfit := func(leaf *node) bool {
		return leaf == nil || leaf.shape != leafShape || leaf.Type.V != format.Double || int(leaf.repetition) != depth
	}
	if len(l.lists) != depth || slices.ContainsFunc(l.axes, isUnfit) {
		return nil
	}
	return l
}

var errVertex = record.Corrupt("the vertices do not all have the same 2, 3 or 4 numbers")

// An arrowWalk goes through the entries of a column.
type arrowWalk struct {
	*arrowLayout
	cursor                     // of the first axis, which the others keep step with
	numbers   []column.Column  // by axis
	ordinates column.Ordinates // of these rows
	err       error
}

// arrowWKB returns the rows that are left of a column of GeoArrow, as WKB.
func (j *job) arrowWKB(n *node) (c column.Column, err error) {
	w, err := j.newArrowWalk(n.arrow)
	if err != nil {
		return c, err
	}
	c.Type = column.Geometry
	c.Text.Grow(len(j.rows), len(j.rows)*pointSize+len(w.axes)*w.values.Len()*ordinateSize)
	whole := func(b []byte) []byte { return w.part(b, w.form, w.lists) }
	for _, row := range j.rows {
		if w.definition() < n.definition {
			w.entry++
			c.AppendNull()
		} else if c.Text.Build(whole); w.err != nil {
			return c, inColumn(j.groupStart+row, n, w.err)
		}
	}
	if w.entry != w.values.Len() {
		return c, inColumn(j.groupStart+j.first, n, errEntries)
	}
	return c, nil
}

func (j *job) newArrowWalk(l *arrowLayout) (w *arrowWalk, err error) {
	w = &arrowWalk{arrowLayout: l, ordinates: l.ordinates}
	if w.cursor, err = j.newCursor(l.axes[0]); err != nil {
		return nil, err
	}
	w.numbers = []column.Column{w.values}
	for _, leaf := range l.axes[1:] {
		numbers, err := j.selection(leaf).column()
		if err != nil {
			return nil, err
		}
		if numbers.Len() != w.values.Len() {
			return nil, inColumn(j.groupStart+j.first, leaf, errEntries)
		}
		w.numbers = append(w.numbers, numbers)
	}
	if l.interleaved() {
		w.measureVertex()
	}
	return w, nil
}

// measureVertex settles the ordinates by the first interleaved vertex, since Parquet has no lists of a fixed length.
func (w *arrowWalk) measureVertex() {
	vertex := w.lists[len(w.lists)-1]
	first := slices.IndexFunc(w.definitions, func(level byte) bool { return level >= vertex.definition })
	count := 1
	for levelAt(w.repetitions, first+count) == vertex.repetition {
		count++
	}
	switch {
	case count < 3:
		w.ordinates = 0
	case count > 3:
		w.ordinates = column.Z | column.M
	}
}

// part appends a geometry, a ring, or for the form 0 a bare vertex. lists are those that are still to be entered.
func (w *arrowWalk) part(b []byte, form column.Form, lists []*node) []byte {
	if form != 0 && form != column.Ring {
		b = wkb.AppendHeader(b, uint32(form), w.ordinates)
	}
	if form == 0 || form == column.Point {
		return w.vertex(b)
	}
	start := len(b)
	b = binary.LittleEndian.AppendUint32(b, 0)
	count := uint32(0)
	for more := w.enter(lists[0]); more; more = w.repetition() == lists[0].repetition {
		b = w.part(b, elementForms[form], lists[1:])
		count++
	}
	binary.LittleEndian.PutUint32(b[start:], count)
	return b
}

// enter reports whether a list has an element. If not, it moves past the entry that stands for the list.
func (w *arrowWalk) enter(list *node) bool {
	if w.definition() >= list.definition {
		return true
	}
	w.entry++
	return false
}

// vertex appends the numbers of one. Those that are null become NaN.
func (w *arrowWalk) vertex(b []byte) []byte {
	if !w.interleaved() {
		for axis := range w.numbers {
			b = appendOrdinate(b, &w.numbers[axis], w.entry)
		}
		w.entry++
		return b
	}
	list := w.lists[len(w.lists)-1]
	count := 0
	for more := w.enter(list); more; more = w.repetition() == list.repetition {
		b = appendOrdinate(b, &w.values, w.entry)
		w.entry++
		count++
	}
	if count != 0 && count != w.ordinates.Count() {
		w.err = errVertex
	}
	for ; count < w.ordinates.Count(); count++ {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(math.NaN()))
	}
	return b
}

func appendOrdinate(b []byte, numbers *column.Column, entry int) []byte {
	x := math.NaN()
	if entry < len(numbers.Floats) && !numbers.IsNull(entry) {
		x = numbers.Floats[entry]
	}
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
}

// arrowGeometries returns the rows that are left of a column of GeoArrow.
func (j *job) arrowGeometries(n *node) (parsed column.Geometries, err error) {
	spelled, err := j.arrowWKB(n)
	if err != nil {
		return parsed, err
	}
	parsed.Grow(len(j.rows), len(j.rows), spelled.Size()/(2*ordinateSize))
	row := 0
	parser := wkb.Parser{Warn: func(note record.Note) { j.batch.Warnings.Add(note, j.batch.Number(row)) }}
	parse := func(to *column.Flat) error {
		if spelled.IsNull(row) {
			return nil
		}
		return parser.Append(to, spelled.Text.Bytes(row))
	}
	for ; row < len(j.rows); row++ {
		if err := parsed.Build(parse); err != nil {
			return parsed, inColumn(j.batch.Number(row), n, err)
		}
	}
	return parsed, nil
}
