package layerfile

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/internal/parallel"
)

// largeVertices is the size from which a row gets a block of its own.
const largeVertices = 2048

// writer writes one section after another. The blocks of each are encoded in parallel.
type writer struct {
	out      *archive.Writer
	geometry func(row int) (orb.Geometry, error)

	summary        geom.Summary
	boxes          []geom.Box // by row
	large          []largeGeometry
	componentBoxes []geom.Box
}

type largeGeometry struct {
	orb.Geometry
	row int
}

// Write adds the geometry of so many rows to an archive. It asks for each row once, from several goroutines.
func Write(out *archive.Writer, rows int, geometry func(row int) (orb.Geometry, error)) error {
	w := writer{out: out, geometry: geometry, summary: geom.NoRows(), boxes: make([]geom.Box, rows)}
	if err := w.writeRows(); err != nil {
		return err
	}
	for block := range encodeEach(w.large, largeGeometry.encode) {
		out.Add(largeRowSection, block)
	}
	large, err := w.writeComponents()
	if err != nil {
		return err
	}

	var head archive.Encoder
	head.Box(w.summary.Box)
	for _, count := range counts(&w.summary) {
		head.Count(*count)
	}
	head.Count(len(large))
	for _, r := range large {
		head.Count(r.Row)
		head.Box(r.Box)
		head.Count(r.Components)
	}
	writeBoxes(out, rowBoxesSection, &head, w.boxes)
	writeBoxes(out, componentBoxesSection, &head, w.componentBoxes)
	out.Add(headSection, head.Data)
	return nil
}

func encodeEach[Item, Result any](items []Item, encode func(Item) Result) iter.Seq[Result] {
	const backlog = 16
	do := func(_ int, item Item) Result { return encode(item) }
	return parallel.Map(parallel.Workers(0), backlog, slices.Values(items), do, func() {})
}

// encodedRows is a block of rows, and what the writer must know of them.
type encodedRows struct {
	archive.Encoder
	summary geom.Summary // without the large rows
	large   []largeGeometry
	err     error
}

func (w *writer) writeRows() error {
	var firsts []int
	for row := 0; row < len(w.boxes); row += blockRows {
		firsts = append(firsts, row)
	}
	for rows := range encodeEach(firsts, w.encodeRows) {
		if rows.err != nil {
			return rows.err
		}
		w.out.Add(rowSection, rows.Data)
		w.summary.Include(rows.summary)
		w.large = append(w.large, rows.large...)
	}
	return nil
}

func (w *writer) encodeRows(first int) encodedRows {
	rows := encodedRows{summary: geom.NoRows()}
	rows.Data = make([]byte, 0, 16<<10)
	var store geom.Store
	var shape geom.Shape
	for row := first; row < min(first+blockRows, len(w.boxes)); row++ {
		g, err := w.geometry(row)
		if err != nil {
			return encodedRows{err: err}
		}
		if inventory.Vertices(g) >= largeVertices {
			rows.Geometry(nil)
			rows.large = append(rows.large, largeGeometry{g, row})
			continue
		}
		store.Reset()
		if err := store.Add(g); err != nil {
			return encodedRows{err: err}
		}
		w.boxes[row] = store.View(0, &shape).Box()
		rows.summary.AddRow(shape.Box(), len(shape.Vertices()), shape.Dimension())
		rows.Geometry(g)
	}
	return rows
}

func (g largeGeometry) encode() []byte {
	out := archive.Encoder{Data: make([]byte, 0, 16*inventory.Vertices(g.Geometry))}
	out.Geometry(g.Geometry)
	return out.Data
}

// encodedComponents is the components of one large row, if it is to have any.
type encodedComponents struct {
	row     int
	summary geom.Summary
	blocks  [][]byte
	boxes   []geom.Box
	err     error
}

// writeComponents writes the components, and returns the large rows as the head lists them.
func (w *writer) writeComponents() (large []LargeRow, err error) {
	for c := range encodeEach(w.large, largeGeometry.encodeComponents) {
		if c.err != nil {
			return nil, c.err
		}
		for _, block := range c.blocks {
			w.out.Add(componentSection, block)
		}
		w.componentBoxes = append(w.componentBoxes, c.boxes...)
		w.boxes[c.row] = c.summary.Box
		w.summary.Include(c.summary)
		large = append(large, LargeRow{Row: c.row, Box: c.summary.Box, Components: len(c.blocks)})
	}
	return large, nil
}

func (g largeGeometry) encodeComponents() encodedComponents {
	shape, err := geom.NewShape(g.Geometry)
	if err != nil {
		return encodedComponents{err: err}
	}
	encoded := encodedComponents{row: g.row, summary: geom.NoRows()}
	encoded.summary.AddRow(shape.Box(), len(shape.Vertices()), shape.Dimension())
	slanting := component.Divisible(shape) && component.Overlap(shape) >= component.SlantingOverlap
	if !component.Huge(shape) && !slanting {
		return encoded
	}
	polygon, err := component.Divide(shape, component.Factor)
	if err != nil {
		return encoded // a trusted polygon that is invalid stays whole
	}
	for i := range polygon.Components {
		encoded.blocks = append(encoded.blocks, polygon.Components[i].Encode())
		encoded.boxes = append(encoded.boxes, polygon.Components[i].Box())
	}
	return encoded
}
