package part

import (
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/geom"
)

// Encode appends the part.
func (p *Part) Encode(e *wire.Encoder) {
	e.Number(int(p.Dimension)).Number(p.Vertices)
	for _, f := range [...]float64{p.Box.MinX, p.Box.MinY, p.Box.MaxX, p.Box.MaxY, p.Right} {
		e.Float(f)
	}
	e.Flag(p.Odd)
	encodeChains(e, p.Dimension, p.Chains)
}

// Decode reads a part.
func Decode(d *wire.Decoder) *Part {
	p := &Part{Dimension: geom.Dimension(d.Number()), Vertices: d.Number()}
	p.Box = geom.Box{MinX: d.Float(), MinY: d.Float(), MaxX: d.Float(), MaxY: d.Float()}
	p.Right = d.Float()
	p.Odd = d.Flag()
	p.Chains = decodeChains(d, p.Dimension)
	return p
}

// Size returns how many vertices Encode writes. The box and the region's side count as three.
func (p *Part) Size() int { return 3 + countVertices(p.Dimension, p.Chains) }

// Encode appends the evidence.
func (ev *Evidence) Encode(e *wire.Encoder) {
	e.Flag(ev.Crossed)
	for _, side := range ev.Sides {
		e.Number(int(side.Dimension)).Number(side.Vertices)
		encodeChains(e, side.Dimension, side.Chains)
		wire.Put(e, side.Covered, func(s Span) { e.Number(s.First).Number(s.End - s.First) })
	}
}

// DecodeEvidence reads evidence.
func DecodeEvidence(d *wire.Decoder) Evidence {
	ev := Evidence{Crossed: d.Flag()}
	for i := range ev.Sides {
		side := &ev.Sides[i]
		side.Dimension = geom.Dimension(d.Number())
		side.Vertices = d.Number()
		side.Chains = decodeChains(d, side.Dimension)
		side.Covered = wire.Get(d, func() Span {
			first := d.Number()
			return Span{first, first + d.Number()}
		})
	}
	return ev
}

// Size returns how many vertices Encode writes.
func (ev *Evidence) Size() (vertices int) {
	for _, side := range ev.Sides {
		vertices += countVertices(side.Dimension, side.Chains)
	}
	return vertices
}

// written returns the vertices of a chain that are written: all, but a lone point only once.
func (c *Chain) written(dim geom.Dimension) []geom.Point {
	if dim == geom.Points {
		return c.Points[:1]
	}
	return c.Points
}

func countVertices(dim geom.Dimension, chains []Chain) (vertices int) {
	for _, chain := range chains {
		vertices += len(chain.written(dim))
	}
	return vertices
}

func encodeChains(e *wire.Encoder, dim geom.Dimension, chains []Chain) {
	wire.Put(e, chains, func(c Chain) {
		e.Number(c.First).Flag(c.StartsPath)
		wire.Put(e, c.written(dim), func(p geom.Point) {
			e.Float(p.X)
			e.Float(p.Y)
		})
	})
}

func decodeChains(d *wire.Decoder, dim geom.Dimension) []Chain {
	return wire.Get(d, func() Chain {
		c := Chain{First: d.Number(), StartsPath: d.Flag()}
		c.Points = wire.Get(d, func() geom.Point { return geom.Point{X: d.Float(), Y: d.Float()} })
		if dim == geom.Points {
			c.Points = append(c.Points, c.Points...)
		}
		return c
	})
}
