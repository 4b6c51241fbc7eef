package processor

import (
	"iter"
	"runtime"
	"slices"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
)

// largeVertices is the size from which a row gets a block of its own in an index file.
const largeVertices = 2048

// saver writes a layer into an index file, one section after another. The blocks of each are encoded in parallel.
type saver struct {
	layer *Layer
	out   *archive.Writer
	head  archive.Encoder

	summary        summary
	boxes          []geom.Box // by row
	large          []largeRow
	componentBoxes []geom.Box
}

// largeRow is a large row as the saver first saw it, which a change to the layer since then does not affect.
type largeRow struct {
	*object
	row   int
	block *block
	index int // in the block
}

// Save writes a layer into an index file. It is an engine part, exported for the indexfile package: call
// indexfile.Write instead.
func Save(out *archive.Writer, l *Layer) error {
	if err := l.check(); err != nil {
		return err
	}
	s := saver{layer: l, out: out, summary: summary{box: geom.EmptyBox()}, boxes: make([]geom.Box, l.Len())}
	if err := s.writeRows(); err != nil {
		return err
	}
	s.head.Box(s.summary.box)
	for _, count := range s.summary.counts() {
		s.head.Count(int(*count))
	}
	for data := range encodeEach(slices.Values(s.large), largeRow.encode) {
		out.Add(largeRowSection, data)
	}
	s.writeComponents()
	writeBoxes(out, rowBoxesSection, &s.head, s.boxes)
	writeBoxes(out, componentBoxesSection, &s.head, s.componentBoxes)
	out.Add(headSection, s.head.Data)
	return nil
}

func encodeEach[Item, Result any](items iter.Seq[Item], encode func(Item) Result) iter.Seq[Result] {
	return parallel.Map(runtime.GOMAXPROCS(0), backlog, items, func(_ int, item Item) Result { return encode(item) }, func() {})
}

// encodedRows is a block of rows, and what the saver must know of them.
type encodedRows struct {
	archive.Encoder
	summary summary
	large   []largeRow
	err     error
}

func (s *saver) writeRows() error {
	for rows := range encodeEach(ranges(len(s.boxes), blockRows), s.encodeRows) {
		if rows.err != nil {
			return rows.err
		}
		if rows.summary.rows > 0 {
			s.out.Add(rowSection, rows.Data)
		}
		s.summary.include(rows.summary)
		s.large = append(s.large, rows.large...)
	}
	return nil
}

func (s *saver) encodeRows(t task) encodedRows {
	rows := encodedRows{summary: summary{box: geom.EmptyBox()}}
	rows.Data = make([]byte, 0, 16<<10)
	o := new(object)
	for row := t.first; row < t.end; row++ {
		b, i, err := s.layer.find(row)
		if err != nil {
			return encodedRows{err: err}
		}
		o.view(&s.layer.layerSettings, b, i)
		s.boxes[row] = o.Box()
		rows.summary.addRow(o.Box(), len(o.Vertices()), o.Dimension())
		if len(o.Vertices()) < largeVertices {
			rows.Geometry(b.shapes().Geometry(i))
			continue
		}
		rows.Geometry(nil)
		rows.large = append(rows.large, largeRow{object: o, row: row, block: b, index: i})
		o = new(object)
	}
	return rows
}

func (r largeRow) encode() []byte {
	out := archive.Encoder{Data: make([]byte, 0, 16*len(r.Vertices()))}
	out.Geometry(r.block.shapes().Geometry(r.index))
	return out.Data
}

// encodedComponents is the components of one large row, if it is to have any.
type encodedComponents struct {
	largeRow
	blocks [][]byte
	boxes  []geom.Box
}

func (r largeRow) encodeComponents() encodedComponents {
	encoded := encodedComponents{largeRow: r}
	slanting := r.decomposable() && r.overlap() >= slantingOverlap
	if !r.huge() && !slanting {
		return encoded
	}
	polygon := r.components()
	if polygon == nil {
		polygon, _ = component.Divide(&r.Shape, componentFactor)
	}
	if polygon == nil {
		return encoded // a trusted polygon that is invalid stays whole
	}
	for i := range polygon.Components {
		encoded.blocks = append(encoded.blocks, polygon.Components[i].Encode())
		encoded.boxes = append(encoded.boxes, polygon.Components[i].Box())
	}
	return encoded
}

// writeComponents writes the components, and lists the large rows in the head.
func (s *saver) writeComponents() {
	s.head.Count(len(s.large))
	for encoded := range encodeEach(slices.Values(s.large), largeRow.encodeComponents) {
		s.head.Count(encoded.row)
		s.head.Box(encoded.Box())
		s.head.Count(len(encoded.blocks))
		for _, data := range encoded.blocks {
			s.out.Add(componentSection, data)
		}
		s.componentBoxes = append(s.componentBoxes, encoded.boxes...)
	}
}
