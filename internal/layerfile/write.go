package layerfile

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
)

// largeVertices is the size from which a row gets a block of its own.
const largeVertices = 2048

// writer writes one section after another. The blocks of each are encoded in parallel.
type writer struct {
	out      *archive.Writer
	geometry func(row int) (orb.Geometry, error)

	summary         geom.Summary
	boxes           []geom.Box // by row
	large           []largeGeometry
	componentBoxes  []geom.Box
	componentGroups [][]uint32 // the components of each row that has any
}

type largeGeometry struct {
	orb.Geometry
	row, vertices int
}

// Write adds the geometry of so many rows to an archive. It asks for each row once, from several goroutines,
// and must get it as a geom.Store gives it back.
func Write(out *archive.Writer, rows int, geometry func(row int) (orb.Geometry, error)) error {
	w := writer{out: out, geometry: geometry, summary: geom.NoRows(), boxes: make([]geom.Box, rows)}
	if err := w.writeRows(); err != nil {
		return err
	}
	for block := range encodeEach(w.large, largeGeometry.encode) {
		out.Add(largeRowSection, block)
	}

	var head archive.Encoder
	head.Box(w.summary.Box)
	for _, count := range counts(&w.summary) {
		head.Count(*count)
	}
	w.writeComponents(&head)
	writeBoxes(out, rowBoxesSection, &head, w.boxes, spatialGroups(w.boxes))
	writeBoxes(out, componentBoxesSection, &head, w.componentBoxes, w.componentGroups)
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
	summary geom.Summary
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
	for row := first; row < min(first+blockRows, len(w.boxes)); row++ {
		g, err := w.geometry(row)
		if err != nil {
			return encodedRows{err: err}
		}
		box, vertices := rows.summary.AddGeometry(g)
		w.boxes[row] = box
		if vertices >= largeVertices {
			rows.large = append(rows.large, largeGeometry{g, row, vertices})
			g = nil
		}
		rows.Geometry(g)
	}
	return rows
}

func (g largeGeometry) encode() []byte {
	out := archive.Encoder{Data: make([]byte, 0, 16*g.vertices)}
	out.Geometry(g.Geometry)
	return out.Data
}

// writeComponents writes the components, and lists the large rows in the head.
func (w *writer) writeComponents(head *archive.Encoder) {
	head.Count(len(w.large))
	var chains [][]byte
	large := w.large
	for components := range encodeEach(w.large, largeGeometry.components) {
		head.Count(large[0].row)
		head.Box(w.boxes[large[0].row])
		head.Count(len(components))
		large = large[1:]
		var group []uint32
		for _, c := range components {
			group = append(group, uint32(len(chains)))
			w.out.Add(componentSection, c.Pieces)
			chains = append(chains, c.Chains)
			w.componentBoxes = append(w.componentBoxes, c.Box)
		}
		if group != nil {
			w.componentGroups = append(w.componentGroups, group)
		}
	}
	for _, block := range chains {
		w.out.Add(chainSection, block)
	}
}

// components returns those of a row that is to have any.
func (g largeGeometry) components() []decompose.Encoded {
	shape := geom.ShapeOf(g.Geometry)
	if !decompose.Huge(shape) && !decompose.Slanting(shape) {
		return nil
	}
	return decompose.Encode(shape)
}
