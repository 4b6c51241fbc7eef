// Package layerfile reads and writes the geometry of an index file, which docs/index-files.md describes.
//
// The file holds what takes long to work out: valid geometries, the order of their boxes, and the components of huge
// polygons. [Open] reads only the head. Any other block is read and checked when it is first needed, and the archive
// keeps it for as long as memory allows.
package layerfile

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
)

// The names of the sections.
const (
	headSection           = "head"
	rowSection            = "rows"
	largeRowSection       = "large rows"
	rowBoxesSection       = "row boxes"
	componentSection      = "components"
	chainSection          = "component chains"
	componentBoxesSection = "component boxes"
)

// blockRows is the number of rows in a block.
const blockRows = 64

// File is the geometry of an open index file. It is safe for concurrent use.
type File struct {
	*archive.Reader
	Summary  geom.Summary
	RowBoxes Boxes
	Large    []LargeRow // in order

	// Components are numbered from 0, row after row.
	Components     *archive.Section[decompose.Decoded]
	componentBoxes Boxes

	// The versions of the format differ in these.
	rowSection string
	decodeRows func(block []byte) ([]orb.Geometry, bool)
}

// LargeRow is a row that has a block of its own, so that its neighbours can be read without it. Among them it is empty.
type LargeRow struct {
	Row        int
	Box        geom.Box
	Components int // how many it has; 0 if the file lacks their chains
	group      int // the block of their boxes
}

// FindLarge returns the index of a row in f.Large, and whether it is there.
func (f *File) FindLarge(row int) (int, bool) {
	return slices.BinarySearchFunc(f.Large, row, func(large LargeRow, row int) int { return large.Row - row })
}

// ComponentsNear appends the components of a large row whose boxes meet a window. The row must have some.
func (f *File) ComponentsNear(ids []int, row *LargeRow, window geom.Box) ([]int, error) {
	g, err := f.componentBoxes.groups.Get(row.group)
	if err != nil {
		return nil, err
	}
	if len(g.ids) != row.Components {
		return nil, f.Damaged(componentBoxesSection, row.group)
	}
	g.tree.Search(window, func(leaf int) bool {
		ids = append(ids, int(g.ids[leaf]))
		return true
	})
	return ids, nil
}

// Open reads the head of the geometry in an archive.
func Open(r *archive.Reader) (*File, error) {
	f := &File{Reader: r, Components: archive.NewPairedSection(r, componentSection, chainSection, decompose.Decode)}
	section, readHead := headSection, f.readHead
	if r.Version() == 1 {
		section, readHead = "layer", f.readHeadOfVersion1
	}
	head, err := r.Block(section, 0)
	if err != nil {
		return nil, err
	}
	if !readHead(head) || r.Blocks(f.rowSection) != (f.Summary.Rows+blockRows-1)/blockRows {
		return nil, r.Damaged(section, 0)
	}
	return f, nil
}

// readHead reports false if the block is malformed.
func (f *File) readHead(block []byte) bool {
	f.rowSection = rowSection
	f.decodeRows = decodeRows

	head := &archive.Decoder{Data: block}
	f.Summary.Box = head.Box()
	for _, count := range counts(&f.Summary) {
		*count = head.Count()
	}
	components, groups := 0, 0
	for range head.Length() {
		large := LargeRow{Row: head.Count(), Box: head.Box(), Components: head.Count(), group: groups}
		if large.Components > f.Components.Len()-components {
			return false
		}
		groups += min(large.Components, 1)
		components += large.Components
		if !f.hasChains() {
			large.Components = 0
		}
		f.Large = append(f.Large, large)
	}
	f.RowBoxes = newBoxes(f.Reader, rowBoxesSection, readGroup(head), f.Summary.Rows, decodeGroup)
	f.componentBoxes = newBoxes(f.Reader, componentBoxesSection, readGroup(head), components, decodeGroup)
	return head.Done()
}

func (f *File) hasChains() bool { return f.Blocks(chainSection) > 0 }

// counts returns the numbers of a summary, in the order of the file.
func counts(s *geom.Summary) []*int {
	return []*int{&s.Rows, &s.Vertices, &s.Points, &s.Lines, &s.Areas}
}

func decodeRows(block []byte) ([]orb.Geometry, bool) {
	in := archive.Decoder{Data: block}
	geometries := make([]orb.Geometry, 0, blockRows)
	for in.More() && len(geometries) < blockRows {
		geometries = append(geometries, in.Geometry())
	}
	return geometries, in.Done()
}

// Check reads every block of boxes and components, and returns the first error.
func (f *File) Check() error {
	err := f.RowBoxes.groups.Check()
	if err != nil || !f.hasChains() {
		return err
	}
	return cmp.Or(f.Components.Check(), f.componentBoxes.groups.Check())
}

// Rows gives the blocks of a file's rows, each converted to a T.
type Rows[T any] struct {
	file         *File
	small, large *archive.Section[rowBlock[T]]
}

type rowBlock[T any] struct {
	value T
	rows  int
}

// NewRows returns the rows of f. Convert is given the geometries of one block, and reports false if it cannot use them.
func NewRows[T any](f *File, convert func([]orb.Geometry) (T, bool)) Rows[T] {
	decode := func(block []byte) (*rowBlock[T], bool) {
		geometries, ok := f.decodeRows(block)
		if !ok || len(geometries) == 0 || len(geometries) > blockRows {
			return nil, false
		}
		value, ok := convert(geometries)
		return &rowBlock[T]{value, len(geometries)}, ok
	}
	return Rows[T]{f, archive.NewSection(f.Reader, f.rowSection, decode), archive.NewSection(f.Reader, largeRowSection, decode)}
}

// place returns the section that has a row, the number of its block, and its index in that.
func (r *Rows[T]) place(row int) (section *archive.Section[rowBlock[T]], n, i int) {
	if n, large := r.file.FindLarge(row); large {
		return r.large, n, 0
	}
	return r.small, row / blockRows, row % blockRows
}

// Get returns the block that has a row, and its index there.
func (r *Rows[T]) Get(row int) (value T, i int, err error) {
	section, n, i := r.place(row)
	block, err := section.Get(n)
	switch {
	case err != nil:
		return value, 0, err
	case i >= block.rows:
		return value, 0, r.file.Damaged(r.file.rowSection, n)
	}
	return block.value, i, nil
}

// Cached reports whether the block of a row is in memory.
func (r *Rows[T]) Cached(row int) bool {
	section, n, _ := r.place(row)
	return section.Cached(n) != nil
}

// Check reads every block, and returns the first error.
func (r *Rows[T]) Check() error { return cmp.Or(r.small.Check(), r.large.Check()) }
