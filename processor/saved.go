package processor

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/component"
)

// This file reads a layer back from an index file, which save.go writes and docs/index-files.md describes. Restore
// reads only the head. Any other block is read and checked when a query first needs it, and the archive keeps it for
// as long as memory allows. The file holds what takes long to work out: valid geometries, the order of their boxes,
// and components. Edge indexes are made on reading, and rasters on demand, as in any other layer.

// The names of the sections.
const (
	headSection           = "head"
	rowSection            = "rows"
	largeRowSection       = "large rows"
	rowBoxesSection       = "row boxes"
	componentSection      = "components"
	componentBoxesSection = "component boxes"
)

// savedLayer is the index file behind a restored layer.
type savedLayer struct {
	*archive.Reader
	boxes  savedBoxes // they stand in for the layer's R-tree
	blocks *archive.Section[block]

	// A large row has a block of its own, so that its neighbours can be read without it. Among them it is empty.
	largeRows   []uint32 // in order
	largeBlocks *archive.Section[block]

	geometries, largeGeometries *archive.Section[[]orb.Geometry] // the same blocks, for Layer.Shared
}

// Restore returns the layer that [Save] wrote. It is an engine part, exported for the indexfile package:
// call indexfile.Open instead.
func Restore(r *archive.Reader, options ...Option) (*Layer, error) {
	s := apply(options)
	if err := s.checkForLayer(); err != nil {
		return nil, err
	}
	l := &Layer{layerSettings: s.layerSettings, saved: &savedLayer{Reader: r}}
	readHead := l.readHead
	if r.Version() == 1 {
		readHead = l.readHeadOfVersion1
	}
	if err := readHead(); err != nil {
		return nil, err
	}
	if l.eager || l.newIndex != nil { // an index of the user's choice is filled from every block
		if err := l.loadAll(s.workerCount()); err != nil {
			return nil, err
		}
	}
	if l.newIndex != nil {
		if err := l.fillIndex(); err != nil {
			return nil, err
		}
	}
	return l, nil
}

// readHead sets the layer's summary, and readies the sections.
func (l *Layer) readHead() error {
	s := l.saved
	data, err := s.Block(headSection, 0)
	if err != nil {
		return err
	}
	s.blocks = archive.NewSection(s.Reader, rowSection, decodeBlock)
	s.largeBlocks = archive.NewSection(s.Reader, largeRowSection, decodeBlock)
	s.geometries = archive.NewSection(s.Reader, rowSection, decodeGeometries)
	s.largeGeometries = archive.NewSection(s.Reader, largeRowSection, decodeGeometries)
	divided := &division{saved: archive.NewSection(s.Reader, componentSection, component.Decode)}

	head := &archive.Decoder{Data: data}
	l.box = head.Box()
	for _, count := range l.counts() {
		*count = int64(head.Count())
	}
	for range head.Length() {
		row := head.Count()
		box := head.Box()
		components := head.Count()
		if components > divided.saved.Len()-len(divided.owners) {
			return s.Damaged(headSection, 0)
		}
		s.largeRows = append(s.largeRows, uint32(row))
		divided.add(row, box, components)
	}
	s.boxes = readBoxes(s.Reader, rowBoxesSection, head, int(l.rows))
	divided.savedBoxes = readBoxes(s.Reader, componentBoxesSection, head, len(divided.owners))
	if !head.Done() || int64(s.blocks.Len()) != (l.rows+blockRows-1)/blockRows {
		return s.Damaged(headSection, 0)
	}
	if len(divided.rows) > 0 {
		divided.spent = make([]atomic.Int64, len(divided.rows))
		l.division = divided
	}
	return nil
}

// counts returns the numbers of a summary, in the order of an index file.
func (s *summary) counts() []*int64 {
	return []*int64{&s.rows, &s.vertices, &s.points, &s.lines, &s.areas}
}

func decodeGeometries(data []byte) (*[]orb.Geometry, bool) {
	in := archive.Decoder{Data: data}
	geometries := make([]orb.Geometry, 0, blockRows)
	for in.More() && len(geometries) < blockRows {
		geometries = append(geometries, in.Geometry())
	}
	return &geometries, in.Done() && len(geometries) > 0
}

func decodeBlock(data []byte) (*block, bool) {
	geometries, ok := decodeGeometries(data)
	if !ok {
		return nil, false
	}
	loaded, err := Trust.newBatch(*geometries, 0, 1, nil)
	return &loaded.blocks[0], err == nil
}

func (s *savedLayer) shared(row int) (orb.Geometry, error) {
	section, n, i := s.geometries, row/blockRows, row%blockRows
	if k, large := slices.BinarySearch(s.largeRows, uint32(row)); large {
		section, n, i = s.largeGeometries, k, 0
	}
	geometries, err := section.Get(n)
	if err != nil {
		return nil, err
	}
	return (*geometries)[i], nil
}

// find is Layer.findOriginal for the rows in the file.
func (s *savedLayer) find(row int) (*block, int, error) {
	if i, large := slices.BinarySearch(s.largeRows, uint32(row)); large {
		b, err := s.largeBlocks.Get(i)
		return b, 0, err
	}
	b, err := s.blocks.Get(row / blockRows)
	return b, row % blockRows, err
}

// findLoaded is Layer.findLoaded for the rows in the file.
func (s *savedLayer) findLoaded(row int) (*block, int) {
	if i, large := slices.BinarySearch(s.largeRows, uint32(row)); large {
		return s.largeBlocks.Cached(i), 0
	}
	return s.blocks.Cached(row / blockRows), row % blockRows
}

// closed returns an error if the layer came from an index file that has been closed. Reading a block gives the
// same one, so this is for answers that need no block.
func (l *Layer) closed() error {
	if l.saved == nil {
		return nil
	}
	return l.saved.Err()
}

// loadAll reads every block of a restored layer, and so finds any damage.
func (l *Layer) loadAll(workers int) error {
	err := cmp.Or(l.buildAll(workers), l.saved.blocks.Check(), l.saved.boxes.groups.Check())
	if err == nil && l.division != nil {
		return cmp.Or(l.division.savedBoxes.groups.Check(), l.division.saved.Check())
	}
	return err
}

// fillIndex puts the boxes of the file's rows into the index that the option Index names.
func (l *Layer) fillIndex() error {
	c := l.newChanges()
	l.changes.Store(c)
	return l.saved.boxes.search(l.box, c.index.Insert)
}
