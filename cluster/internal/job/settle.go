package job

import (
	"github.com/polyq/polyq/cluster/internal/part"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/processor"
)

// Finding is the evidence about a pair that meets, or for dwithin is near enough.
type Finding struct {
	Left, Right Label
	Partition   int // that found it
	part.Evidence

	repeats int // of the pair, if a feature was given more than once
}

// Merge takes in another finding that has the same key. A partition reports a pair once for each time that it was given.
func (f *Finding) Merge(other *Finding) {
	if other.Partition == f.Partition {
		f.repeats++
	}
	f.Add(&other.Evidence)
}

// Key returns bytes that are the same just for the findings about one pair.
func (f *Finding) Key() []byte {
	var e wire.Encoder
	e.Number(f.Left.Row).Number(int(f.Left.Hash))
	e.Number(f.Right.Row).Number(int(f.Right.Hash))
	key, _ := e.Finish() // numbers cannot fail
	return key
}

// Settle emits the result of a pair, if it has one, given the evidence of all partitions.
func (w *Worker) Settle(f *Finding, emit func(Result)) (err error) {
	lower := min(f.Sides[Left].Dimension, f.Sides[Right].Dimension)
	if test := w.test(lower); test != nil && !test(f.Matrix(&w.splitter)) {
		return nil
	}
	var found processor.Share
	switch w.Kind {
	case Join:
	case Overlay:
		if found.Piece = w.cutter.Intersect(f.StandIns()); found.Piece == nil {
			return nil
		}
	case Summary:
		if found, err = w.measure(f); err != nil {
			return w.rowError(Right, f.Right.Row, err)
		}
	}
	for range 1 + f.repeats {
		emit(newResult(&f.Left, &f.Right, found))
	}
	return nil
}

// EncodeFinding returns the bytes of a finding.
func EncodeFinding(f Finding) ([]byte, error) {
	var e wire.Encoder
	f.Left.encode(&e)
	f.Right.encode(&e)
	e.Number(f.Partition)
	f.Encode(&e)
	return e.Finish()
}

// DecodeFinding returns the finding of some bytes.
func DecodeFinding(data []byte) (Finding, error) {
	d := wire.NewDecoder(data)
	f := Finding{Left: decodeLabel(d), Right: decodeLabel(d), Partition: d.Number(), Evidence: part.DecodeEvidence(d)}
	return f, d.Finish()
}
