package job

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/processor"
)

// Result is a pair that answers the question.
type Result struct {
	processor.Pair
	Piece orb.Geometry // of an overlay, or of a summary of areas

	// Of a summary.
	Values   []column.Value
	Weight   aggregate.Weight
	ZoneArea float64
}

func newResult(left, right *Label, found processor.Share) Result {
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
	e.Values(r.Values)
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
	r := Result{Pair: processor.Pair{Left: d.Number(), Right: d.Number()}, Piece: d.Geometry(), Values: d.Values()}
	if d.Flag() {
		r.Weight = aggregate.Weight{Size: d.Float(), Part: d.Float()}
		r.ZoneArea = d.Float()
	}
	return r, d.Finish()
}
