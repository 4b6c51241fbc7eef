package polyq

import (
	"cmp"
	"errors"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// Validate returns a point for each feature that is not valid in the sense of OGC Simple Features. It lies at
// the fault, and has the fields "row_id" and "reason". The features are judged as they were given, whatever
// [Invalid] says.
func Validate(layer *Layer) *Layer {
	l := newJob("Validate", 0, nil, layer)
	l.job = startValidate
	return l
}

func startValidate(r *run) (*result, error) {
	in, err := r.open(r.layer.inputs[0], streamed)
	if err != nil {
		return nil, err
	}
	in.policy = Skip
	in.withoutFlaws = true
	each := func(emit emitter) error {
		write := emitAs(emit, func(f flawedRow) (loaders.Feature, error) {
			return loaders.Feature{Geometry: f.At, Values: []any{int64(f.row), string(f.Reason)}}, nil
		})
		for b, err := range in.batches() {
			if err != nil {
				return err
			}
			if err := drain(r, b.flawedRows, write); err != nil {
				return err
			}
		}
		return nil
	}
	schema := loaders.Schema{CRS: in.all.CRS, Fields: []loaders.Field{rowField, reasonField}}
	return &result{schema: schema, each: each}, nil
}

type flawedRow struct {
	row int
	*geom.Flaw
}

func (b *batch) flawedRows(yield func(flawedRow, error) bool) {
	report := func(row int, err error) bool {
		if flaw, ok := errors.AsType[*geom.Flaw](err); ok {
			return yield(flawedRow{b.table.Offset + row, flaw}, nil)
		}
		return err == nil || yield(flawedRow{}, err)
	}
	for _, bad := range b.matchedFlaws() {
		if !report(bad.Row, bad) {
			return
		}
	}
	if b.file == nil {
		return
	}
	for row := range b.each { // an index file may have been made on trust
		g, err := b.geometry(row)
		if !report(row, cmp.Or(err, geom.Validate(g))) {
			return
		}
	}
}
