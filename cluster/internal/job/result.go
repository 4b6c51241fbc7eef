package job

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/wire"
	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/share"
	"github.com/polyq/polyq/processor"
)

// Result is a pair that answers the question.
type Result struct {
	processor.Pair
	Piece orb.Geometry // of an overlay, or of a summary of areas

	// Of a summary.
	Values   []any
	Weight   aggregate.Weight
	ZoneArea float64
}

func newResult(left, right *Label, found share.Share) Result {
	return Result{
		Pair:     processor.Pair{Left: left.Row, Right: right.Row},
		Piece:    found.Piece,
		Values:   right.Values,
		Weight:   aggregate.Weight{Size: found.Size, Part: found.Part},
		ZoneArea: found.ZoneArea,
	}
}

// EncodeResult returns the bytes of a result.
func EncodeResult(r Result) ([]byte, error) {
	var e wire.Encoder
	e.Number(r.Left).Number(r.Right).Geometry(r.Piece)
	wire.Put(&e, r.Values, e.Value)
	measured := r.Weight != aggregate.Weight{} || r.ZoneArea != 0
	e.Flag(measured)
	if measured {
		e.Float(r.Weight.Size)
		e.Float(r.Weight.Part)
		e.Float(r.ZoneArea)
	}
	return e.Finish()
}

// DecodeResult returns the result of some bytes.
func DecodeResult(data []byte) (Result, error) {
	d := wire.NewDecoder(data)
	r := Result{Pair: processor.Pair{Left: d.Number(), Right: d.Number()}, Piece: d.Geometry(), Values: wire.Get(d, d.Value)}
	if d.Flag() {
		r.Weight = aggregate.Weight{Size: d.Float(), Part: d.Float()}
		r.ZoneArea = d.Float()
	}
	return r, d.Finish()
}
