package row

import (
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/column"
)

// Encode returns the bytes of a row.
func Encode(r Row) ([]byte, error) {
	var e wire.Encoder
	e.Number(r.Number).Number(r.Rank).Geometry(r.Geometry)
	wire.Put(&e, r.Z, e.Float)
	wire.Put(&e, r.M, e.Float)
	e.Values(r.Values)
	e.Value(r.ID)
	return e.Finish()
}

// Decode returns the row of some bytes. It shares no memory with them.
func Decode(data []byte) (Row, error) {
	d := wire.NewDecoder(data)
	key := Key{Number: d.Number(), Rank: d.Number()}
	r := Row{Key: key, Geometry: d.Geometry(), Z: getFloats(d), M: getFloats(d), Values: d.Values(), ID: d.Value()}
	return r, d.Finish()
}

func getFloats(d *wire.Decoder) []float64 { return column.OrNone(wire.Get(d, d.Float)) }
