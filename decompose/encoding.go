package decompose

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
)

// In an index file a component is two blocks. The first has its own copy of the vertices that it uses: their number, in
// 4 bytes; the vertices; and then four positions among them for each trapezoid, in 2 bytes each. The second lists its
// chains, as three varints each.

const (
	vertexBytes = 16
	pieceBytes  = 8
)

var order = binary.LittleEndian

// Encoded is a component as an index file holds it. It is an engine part.
type Encoded struct {
	Box            geom.Box
	Pieces, Chains []byte
}

// Encode returns the components of a polygon for an index file. It returns none for a polygon that is invalid, or that
// has a component with more vertices than 2 bytes can number. It is an engine part.
func Encode(shape *geom.Shape) []Encoded {
	b, err := Balance(shape, OfTrapezoids, 1)
	if err != nil {
		return nil
	}
	encoded := make([]Encoded, len(b.components))
	for i, edges := range b.edgesByComponent(shape) {
		c := &b.components[i]
		used := c.usedVertices(edges)
		if len(used) > math.MaxUint16 {
			return nil
		}
		encoded[i] = Encoded{c.Box(), c.encodePieces(used), encodeChains(edges, used)}
	}
	return encoded
}

// edgesByComponent returns, in order, the edges of the polygon that bound the trapezoids of each component.
func (b *Balanced) edgesByComponent(shape *geom.Shape) [][]uint32 {
	edges := make([][]uint32, len(b.components))
	// A horizontal edge is no trapezoid's left or right side. It goes to each component that it touches.
	for first, ring := range shape.Paths() {
		for i := range len(ring) - 1 {
			if ring[i].Y != ring[i+1].Y {
				continue
			}
			q := query{box: shape.Edge(first + i).Box()}
			b.tree.Search(q.box, func(c int) bool {
				if b.components[c].meets(&q) {
					edges[c] = append(edges[c], uint32(first+i))
				}
				return true
			})
		}
	}
	for c := range edges {
		for _, t := range b.components[c].trapezoids {
			edges[c] = append(edges[c], t.Left, t.Right)
		}
		slices.Sort(edges[c])
		edges[c] = slices.Compact(edges[c])
	}
	return edges
}

// usedVertices returns the vertices of a component and its edges. They are in order, which keeps the two ends of each
// edge together.
func (c *component) usedVertices(edges []uint32) []uint32 {
	used := make([]uint32, 0, 2*len(edges)+2*len(c.trapezoids))
	for _, edge := range edges {
		used = append(used, edge, edge+1)
	}
	for _, t := range c.trapezoids {
		used = append(used, t.Bottom, t.Top)
	}
	slices.Sort(used)
	return slices.Compact(used)
}

func (c *component) encodePieces(used []uint32) []byte {
	data := make([]byte, 0, 4+vertexBytes*len(used)+pieceBytes*len(c.trapezoids))
	data = order.AppendUint32(data, uint32(len(used)))
	for _, v := range used {
		data = order.AppendUint64(data, math.Float64bits(c.vertices[v].X))
		data = order.AppendUint64(data, math.Float64bits(c.vertices[v].Y))
	}
	for _, t := range c.trapezoids {
		for _, v := range [...]uint32{t.Bottom, t.Top, t.Left, t.Right} {
			position, _ := slices.BinarySearch(used, v)
			data = order.AppendUint16(data, uint16(position))
		}
	}
	return data
}

func encodeChains(edges, used []uint32) []byte {
	var out archive.Encoder
	for len(edges) > 0 {
		n := 1
		for n < len(edges) && edges[n] == edges[n-1]+1 {
			n++
		}
		position, _ := slices.BinarySearch(used, edges[0])
		out.Count(position)
		out.Count(int(edges[0]))
		out.Count(n)
		edges = edges[n:]
	}
	return out.Data
}

// Decode returns the component in two blocks, or false if one is malformed. It is an engine part.
func Decode(pieces, chains []byte) (*Decoded, bool) {
	c, ok := decodePieces(pieces)
	if !ok {
		return nil, false
	}
	in := archive.Decoder{Data: chains}
	for in.More() {
		position, number, edges := in.Count(), in.Count(), in.Count()
		if edges >= len(c.vertices)-position {
			return nil, false
		}
		c.chains = append(c.chains, chain{number, c.vertices[position:][:edges+1]})
	}
	return c, in.Done()
}

func decodePieces(data []byte) (*Decoded, bool) {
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
	pieces := make([]Trapezoid, rest/pieceBytes)
	for i := range pieces {
		position := func(field int) uint32 { return uint32(order.Uint16(data[pieceBytes*i+2*field:])) }
		t := Trapezoid{Bottom: position(0), Top: position(1), Left: position(2), Right: position(3)}
		if max(t.Bottom, t.Top, t.Left+1, t.Right+1) >= count {
			return nil, false
		}
		pieces[i] = t
	}
	return &Decoded{vertices: vertices, trapezoids: pieces}, true
}
