package component

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/trapezoid"
)

// In an index file a component carries its own copy of the vertices that it uses: their number, in 4 bytes; the
// vertices; and then four positions among them for each piece, in 2 bytes each. Its boxes are worked out on reading.

const (
	vertexBytes = 16
	pieceBytes  = 8
)

var order = binary.LittleEndian

// Encode returns the component as a block of an index file.
func (c *Component) Encode() []byte {
	used := make([]uint32, 0, 6*len(c.pieces))
	for _, t := range c.pieces {
		used = append(used, t.Bottom, t.Top, t.Left, t.Left+1, t.Right, t.Right+1)
	}
	slices.Sort(used) // which keeps the two ends of each edge together
	used = slices.Compact(used)

	data := make([]byte, 0, 4+vertexBytes*len(used)+pieceBytes*len(c.pieces))
	data = order.AppendUint32(data, uint32(len(used)))
	for _, v := range used {
		data = order.AppendUint64(data, math.Float64bits(c.vertices[v].X))
		data = order.AppendUint64(data, math.Float64bits(c.vertices[v].Y))
	}
	for _, t := range c.pieces {
		for _, v := range [...]uint32{t.Bottom, t.Top, t.Left, t.Right} {
			position, _ := slices.BinarySearch(used, v)
			data = order.AppendUint16(data, uint16(position))
		}
	}
	return data
}

// Decode returns the component in a block, or false if the block is malformed.
func Decode(data []byte) (*Component, bool) {
	if len(data) < 4 {
		return nil, false
	}
	count := order.Uint32(data)
	data = data[4:]
	rest := int64(len(data)) - vertexBytes*int64(count)
	if rest <= 0 || rest%pieceBytes != 0 {
		return nil, false
	}
	vertices := make([]geom.Point, count)
	for i := range vertices {
		vertices[i].X = math.Float64frombits(order.Uint64(data))
		vertices[i].Y = math.Float64frombits(order.Uint64(data[8:]))
		if !vertices[i].Finite() {
			return nil, false
		}
		data = data[vertexBytes:]
	}
	pieces := make([]trapezoid.Trapezoid, rest/pieceBytes)
	for i := range pieces {
		position := func(field int) uint32 { return uint32(order.Uint16(data[pieceBytes*i+2*field:])) }
		t := trapezoid.Trapezoid{Bottom: position(0), Top: position(1), Left: position(2), Right: position(3)}
		if max(t.Bottom, t.Top, t.Left+1, t.Right+1) >= count {
			return nil, false
		}
		pieces[i] = t
	}
	c := newComponent(vertices, pieces, func(i int) geom.Box { return pieces[i].Box(vertices) })
	return &c, true
}
