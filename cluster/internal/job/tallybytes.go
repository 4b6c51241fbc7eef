package job

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/polyq/polyq/cluster/internal/wire"
	aggregate "github.com/polyq/polyq/internal/oldaggregate"
)

// EncodeTally returns the bytes of a tally.
func EncodeTally(t Tally) ([]byte, error) {
	var e wire.Encoder
	e.Float(t.zoneArea)
	wire.Put(&e, slices.Sorted(maps.Keys(t.classes)), func(key string) {
		c := t.classes[key]
		e.Text(key)
		e.Number(c.count).Number(c.first).Float(c.largest)
		wire.Put(&e, c.values, e.Value)
		encodeSum(&e, c.sizes)
		encodeSum(&e, c.united)
		wire.Put(&e, c.partials, func(p aggregate.Partial) {
			encodeSum(&e, p.Total)
			encodeSum(&e, p.Weight)
			e.Number(p.Row).Value(p.Chosen)
			wire.Put(&e, slices.Sorted(maps.Keys(p.Seen)), e.Text)
		})
	})
	return e.Finish()
}

func encodeSum(e *wire.Encoder, s aggregate.ExactSum) {
	e.Flag(s != aggregate.ExactSum{})
	if s != (aggregate.ExactSum{}) {
		finite, _ := s.Finite.GobEncode() // it never fails, and gives nil no bytes
		e.Text(string(finite))
		e.Float(s.Other)
	}
}

// DecodeTally returns the tally of some bytes.
func DecodeTally(data []byte) (Tally, error) {
	d := tallyDecoder{Decoder: wire.NewDecoder(data)}
	t := Tally{zoneArea: d.Float(), classes: map[string]*classTally{}}
	wire.Get(d.Decoder, func() string {
		key := d.Text()
		t.classes[key] = d.class()
		return key
	})
	return t, cmp.Or(d.Finish(), d.err)
}

type tallyDecoder struct {
	*wire.Decoder
	err error
}

func (d *tallyDecoder) class() *classTally {
	c := &classTally{count: d.Number(), first: d.Number(), largest: d.Float()}
	c.values = wire.Get(d.Decoder, d.Value)
	c.sizes = d.sum()
	c.united = d.sum()
	c.partials = wire.Get(d.Decoder, d.partial)
	return c
}

func (d *tallyDecoder) partial() aggregate.Partial {
	p := aggregate.Partial{Total: d.sum(), Weight: d.sum(), Row: d.Number(), Chosen: d.Value()}
	if keys := wire.Get(d.Decoder, d.Text); len(keys) > 0 {
		p.Seen = make(map[string]struct{}, len(keys))
		for _, key := range keys {
			p.Seen[key] = struct{}{}
		}
	}
	return p
}

func (d *tallyDecoder) sum() (s aggregate.ExactSum) {
	if !d.Flag() {
		return s
	}
	if finite := d.Text(); finite != "" {
		s.Finite = new(big.Float)
		d.err = cmp.Or(d.err, s.Finite.GobDecode([]byte(finite)))
	}
	s.Other = d.Float()
	return s
}
