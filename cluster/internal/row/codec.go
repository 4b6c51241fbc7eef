package row

import "github.com/polyq/polyq/cluster/internal/wire"

// Encode returns the bytes of a row.
func Encode(r Row) ([]byte, error) {
	var e wire.Encoder
	e.Number(r.Number).Number(r.Rank).Geometry(r.Geometry)
	e.Values(r.Values)
	e.Value(r.ID)
	return e.Finish()
}

// Decode returns the row of some bytes. It shares no memory with them.
func Decode(data []byte) (Row, error) {
	d := wire.NewDecoder(data)
	key := Key{Number: d.Number(), Rank: d.Number()}
	r := Row{Key: key, Geometry: d.Geometry(), Values: d.Values(), ID: d.Value()}
	return r, d.Finish()
}
