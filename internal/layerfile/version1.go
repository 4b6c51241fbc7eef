package layerfile

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Version 1 is made of numbers of 8 bytes, and of lists of records that are padded to 8 bytes. Only its geometries and
// the leaves of its trees are read. The edge indexes, rasters and decompositions that follow them are built anew.

// v1Block is what is left to read of a block. From the first fault on it gives zeros.
type v1Block struct {
	data   []byte
	failed bool
}

// take returns the next n records of a size.
func (b *v1Block) take(n uint64, size int) []byte {
	if n > uint64(len(b.data)/size) {
		*b = v1Block{failed: true}
		return nil
	}
	records := b.data[:int(n)*size]
	b.data = b.data[min((len(records)+7)&^7, len(b.data)):]
	return records
}

func (b *v1Block) number() uint64 {
	if data := b.take(1, 8); data != nil {
		return binary.LittleEndian.Uint64(data)
	}
	return 0
}

func (b *v1Block) double() float64 { return math.Float64frombits(b.number()) }

func (b *v1Block) box() geom.Box {
	return geom.Box{MinX: b.double(), MinY: b.double(), MaxX: b.double(), MaxY: b.double()}
}

// list reads a list of records of a size.
func (b *v1Block) list(size int) v1Block { return v1Block{data: b.take(b.number(), size)} }

// words reads a list of records that each have so many numbers of 4 bytes, and returns all those numbers.
func (b *v1Block) words(each int) (words []uint32) {
	for word := range slices.Chunk(b.list(4*each).data, 4) {
		words = append(words, binary.LittleEndian.Uint32(word))
	}
	return words
}

// tree reads a packed tree: its boxes with the leaves first, the number of leaves, and their ids.
func (b *v1Block) tree() group {
	boxes := b.list(32)
	b.number()
	ids := b.words(1)
	tree := geom.NewBoxTree(len(ids), func(int) geom.Box { return boxes.box() })
	b.failed = b.failed || boxes.failed
	return group{tree: tree, ids: ids}
}

func (f *File) readHeadOfVersion1(block []byte) bool {
	f.rowSection = "geometries"
	f.decodeRows = decodeRowsOfVersion1

	head := v1Block{data: block}
	f.Summary.Box = head.box()
	for _, count := range counts(&f.Summary) {
		*count = int(head.number())
	}
	f.RowBoxes = newBoxes(f.Reader, "boxes", head.tree(), f.Summary.Rows, decodeGroupOfVersion1)
	return !head.failed && f.Summary.Rows >= 0 && f.Components.Len() == 0
}

// decodeGroupOfVersion1 reads a list of rows, and a tree whose ids are positions in that list.
func decodeGroupOfVersion1(block []byte) (group, bool) {
	in := v1Block{data: block}
	rows := in.words(1)
	g := in.tree()
	for leaf, id := range g.ids {
		if int64(id) >= int64(len(rows)) {
			return g, false
		}
		g.ids[leaf] = rows[id]
	}
	return g, !in.failed
}

// The flags of a path.
const (
	v1Hole     = 1
	v1Reversed = 2 // the path was given in the other direction
)

// v1Path is a point, a line or a ring, as it was given.
type v1Path struct {
	points []orb.Point
	hole   bool
}

func decodeRowsOfVersion1(block []byte) (geometries []orb.Geometry, ok bool) {
	in := v1Block{data: block}
	heads := in.words(5) // for each row: its ends in the vertices, paths, runs and boxes; its type
	vertices := in.list(16)
	paths := in.words(2) // for each path: its end, counted from the first vertex of its row; its flags
	in.list(8)           // the runs
	in.list(32)          // the boxes
	repeats := in.words(1)

	var vertex, path uint32 // how many have been read
	for head := range slices.Chunk(heads, 5) {
		base, pathsEnd, kind := vertex, head[1], head[4]
		if pathsEnd > uint32(len(paths)/2) {
			return nil, false
		}
		var parts []v1Path
		for ; path < pathsEnd; path++ {
			end, flags := base+paths[2*path], paths[2*path+1]
			if end <= vertex || end-vertex > uint32(len(vertices.data)/16) {
				return nil, false
			}
			points := make([]orb.Point, end-vertex)
			for i := range points {
				points[i] = orb.Point{vertices.double(), vertices.double()}
			}
			if flags&v1Reversed != 0 {
				slices.Reverse(points)
			}
			points, repeats = withRepeats(points, vertex, repeats)
			parts = append(parts, v1Path{points: points, hole: flags&v1Hole != 0})
			vertex = end
		}
		geometries = append(geometries, v1Geometry(kind, parts))
	}
	return geometries, !in.failed
}

// withRepeats doubles a vertex once for each time that repeats lists its number. First is the number of points[0].
// It also returns the repeats that belong to later paths.
func withRepeats(points []orb.Point, first uint32, repeats []uint32) (all []orb.Point, later []uint32) {
	all = make([]orb.Point, 0, len(points))
	for i, p := range points {
		all = append(all, p)
		for len(repeats) > 0 && repeats[0] == first+uint32(i) {
			all = append(all, p)
			repeats = repeats[1:]
		}
	}
	return all, repeats
}

// v1Geometry puts the paths of a row together. The types are numbered as in version 2.
func v1Geometry(kind uint32, paths []v1Path) orb.Geometry {
	var points orb.MultiPoint
	var lines orb.MultiLineString
	var polygons orb.MultiPolygon
	for _, path := range paths {
		switch {
		case kind <= 2:
			points = append(points, path.points[0])
		case kind <= 4:
			lines = append(lines, path.points)
		case !path.hole || len(polygons) == 0:
			polygons = append(polygons, orb.Polygon{path.points})
		default:
			last := len(polygons) - 1
			polygons[last] = append(polygons[last], path.points)
		}
	}
	switch {
	case kind == 1 && len(points) > 0:
		return points[0]
	case kind == 2:
		return points
	case kind == 3:
		return slices.Concat(lines...)
	case kind == 4:
		return lines
	case kind == 5:
		return slices.Concat(polygons...)
	case kind == 6:
		return polygons
	}
	return nil
}
