package flatgeobuf

// The index is a packed R-tree, stored level by level from the root down. A node is a box and an offset. There
// is a leaf for each feature, in the same order, whose offset is in bytes from the first feature. Each node
// above covers the next nodeSize nodes of the level below, and its offset is the number of the first of them.
//
// So a leaf's place is its row number. The tree is right for features in any order; sorting them, as most
// programs do along a Hilbert curve, only makes the upper boxes smaller.

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"os"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

const nodeBytes = 2*pointSize + 8

type node struct {
	box    geom.Box // empty for a feature without vertices
	offset uint64
}

func boxAt(b []byte) geom.Box {
	at := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b[i*ordinateSize:])) }
	return geom.Box{MinX: at(0), MinY: at(1), MaxX: at(2), MaxY: at(3)}
}

func nodeAt(b []byte) node { return node{boxAt(b), binary.LittleEndian.Uint64(b[2*pointSize:])} }

func appendNode(b []byte, n node) []byte {
	for _, x := range [...]float64{n.box.MinX, n.box.MinY, n.box.MaxX, n.box.MaxY} {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return binary.LittleEndian.AppendUint64(b, n.offset)
}

// A level is a run of the tree's nodes.
type level struct{ first, count int64 }

// A tree is the layout of an index.
type tree struct {
	nodeSize int64
	levels   []level // from the leaves up; even a single leaf has a root above it
}

func newTree(features, nodeSize int64) tree {
	levels := []level{{count: features}}
	for count := features; len(levels) == 1 || count > 1; {
		count = (count + nodeSize - 1) / nodeSize
		levels = append(levels, level{count: count})
	}
	for i := len(levels) - 2; i >= 0; i-- {
		levels[i].first = levels[i+1].first + levels[i+1].count
	}
	return tree{nodeSize, levels}
}

// size is in bytes.
func (t tree) size() int64 { return (t.levels[0].first + t.levels[0].count) * nodeBytes }

// write builds the levels above the leaves in the empty file upper, and copies the whole tree to w.
func (t tree) write(w io.Writer, leaves, upper *os.File) error {
	below := io.NewSectionReader(leaves, 0, t.levels[0].count*nodeBytes)
	for i, l := range t.levels[1:] {
		if err := t.writeParents(io.NewOffsetWriter(upper, l.first*nodeBytes), below, t.levels[i]); err != nil {
			return err
		}
		below = io.NewSectionReader(upper, l.first*nodeBytes, l.count*nodeBytes)
	}
	return copyFiles(w, upper, leaves)
}

// writeParents writes the level above the one that r has.
func (t tree) writeParents(to io.Writer, r io.Reader, children level) error {
	w := bufio.NewWriter(to)
	r = bufio.NewReaderSize(r, bufferSize)
	siblings := make([]byte, t.nodeSize*nodeBytes)
	for i := int64(0); i < children.count; i += t.nodeSize {
		siblings = siblings[:min(t.nodeSize, children.count-i)*nodeBytes]
		if _, err := io.ReadFull(r, siblings); err != nil {
			return err
		}
		parent := node{geom.EmptyBox(), uint64(children.first + i)}
		for child := range slices.Chunk(siblings, nodeBytes) {
			parent.box = parent.box.Union(boxAt(child))
		}
		if _, err := w.Write(appendNode(w.AvailableBuffer(), parent)); err != nil {
			return err
		}
	}
	return w.Flush()
}

// An index is a tree in a file.
type index struct {
	tree
	nodes io.ReaderAt
}

// read fills b with up to count nodes of a level, from its i-th on.
func (x *index) read(b []byte, l level, i, count int64) ([]byte, error) {
	size := int(min(count, l.count-i) * nodeBytes)
	b = slices.Grow(b[:0], size)[:size]
	_, err := x.nodes.ReadAt(b, (l.first+i)*nodeBytes)
	return b, err
}

// followsFeatures reports whether the leaves are in the order of the features, going by the first few hundred.
// Some programs sort only the leaves, whose places are then not row numbers.
func (x *index) followsFeatures() (bool, error) {
	b, err := x.read(nil, x.levels[0], 0, 512)
	if err != nil {
		return false, err
	}
	var offsets []uint64
	for leaf := range slices.Chunk(b, nodeBytes) {
		offsets = append(offsets, nodeAt(leaf).offset)
	}
	return offsets[0] == 0 && slices.IsSorted(offsets), nil
}

// A hit is a feature that the index leaves in question.
type hit struct {
	row    int
	offset uint64
}

// A search goes through an index depth first, and so finds features in the order of their rows.
type search struct {
	*index
	wants   func(orb.Bound) bool
	pending []siblings // a stack
	hits    []hit
	bytes   []byte
}

// siblings are the children of one node.
type siblings struct {
	level int
	first int64 // within the level
}

func (x *index) search(wants func(orb.Bound) bool) *search {
	return &search{index: x, wants: wants, pending: []siblings{{level: len(x.levels) - 1}}}
}

// next returns io.EOF after the last hit.
func (s *search) next() (hit, error) {
	for len(s.hits) == 0 {
		if len(s.pending) == 0 {
			return hit{}, io.EOF
		}
		if err := s.visit(); err != nil {
			return hit{}, err
		}
	}
	found := s.hits[0]
	s.hits = s.hits[1:]
	return found, nil
}

// visit looks at the siblings on top of the stack.
func (s *search) visit() (err error) {
	top := len(s.pending) - 1
	group := s.pending[top]
	s.pending = s.pending[:top]
	if s.bytes, err = s.read(s.bytes, s.levels[group.level], group.first, s.nodeSize); err != nil {
		return cutOff(err, "the index")
	}
	for i := range len(s.bytes) / nodeBytes {
		n := nodeAt(s.bytes[i*nodeBytes:])
		place := group.first + int64(i)
		switch {
		case !s.wants(n.box.Orb()):
		case group.level == 0:
			s.hits = append(s.hits, hit{int(place), n.offset})
		default:
			s.pending = append(s.pending, siblings{group.level - 1, place * s.nodeSize})
		}
	}
	slices.Reverse(s.pending[top:])
	return nil
}
