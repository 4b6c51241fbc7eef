package job

import (
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/processor"
)

// Result is a pair that answers the question.
type Result struct {
	processor.Pair
	processor.Share                // the piece of an overlay, or what a summary has measured; it need not name the rows
	Values          []column.Value // of a summary
}

func newResult(left, right *Label, found processor.Share) Result {
	return Result{Pair: processor.Pair{Left: left.Row, Right: right.Row}, Share: found, Values: right.Values}
}

// EncodeResult returns the bytes of a result.
func EncodeResult(r Result) ([]byte, error) {
	var e wire.Encoder
	e.Number(r.Left).Number(r.Right).Geometry(r.Piece)
	e.Values(r.Values)
	measured := r.Size != 0 || r.Part != 0 || r.ZoneArea != 0
	e.Flag(measured)
	if measured {
		e.Float(r.Size)
		e.Float(r.Part)
		e.Float(r.ZoneArea)
	}
	return e.Finish()
}

// DecodeResult returns the result of some bytes.
func DecodeResult(data []byte) (Result, error) {
	d := wire.NewDecoder(data)
	r := Result{Pair: processor.Pair{Left: d.Number(), Right: d.Number()}, Share: processor.Share{Piece: d.Geometry()}, Values: d.Values()}
	if d.Flag() {
		r.Size = d.Float()
		r.Part = d.Float()
		r.ZoneArea = d.Float()
	}
	return r, d.Finish()
}
