package polyq

import (
	"context"
	"errors"
	"iter"
	"reflect"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/structs"
)

// FromStructs returns the layer of some structs, or of pointers to them. They are copied by the first job that needs them,
// and must not change before that. It takes the options of [FromGeometries]; [AssumeCRS] names their coordinate system.
//
// Each exported field is a field of the layer, under its own name or that of a tag such as `polyq:"depth"`. The tag
// `polyq:"-"` leaves it out. The fields of an embedded struct count as the struct's own.
//
//	string, bool, integers, floats   a field of that type; NaN is null
//	time.Time                        an instant, in UTC
//	[]byte                           bytes
//	*T, sql.Null[T], sql.NullString… as T, or null
//	encoding.TextMarshaler           text
//	other slices, maps and structs   JSON
//
// The geometry is the field named "geometry", in any letter case, if that is of one of orb's types or a []byte of WKB.
// Otherwise it is the first field of one of orb's types. WKB may be PostGIS's, also in hexadecimal, and its SRID then names
// the coordinate system. Structs without a geometry make a table.
func FromStructs[T any](rows []T, options ...Option) *Layer {
	each := func(yield func(reflect.Value, error) bool) {
		for i := range rows {
			if !yield(reflect.ValueOf(&rows[i]).Elem(), nil) {
				return
			}
		}
	}
	return fromRows[T](configureSource("FromStructs", callMemory, options, "the structs"), each, true)
}

// FromSeq is [FromStructs] for rows that are streamed, as from database/sql. An error of the sequence is that of the job.
//
// The sequence is run only once, and only as far as jobs need. What it has given is kept for later jobs: the first 64 MB in
// memory, and the rest in a temporary file. [Layer.Close] removes that, and stops a sequence that has not ended. Each row is
// copied before the next is drawn, so the sequence may use its memory again.
func FromSeq[T any](rows iter.Seq2[T, error], options ...Option) *Layer {
	if rows == nil {
		return &Layer{err: misuse.Errorf("FromSeq was given no sequence")}
	}
	each := func(yield func(reflect.Value, error) bool) {
		current := new(T)
		for row, err := range rows {
			*current = row
			if !yield(reflect.ValueOf(current).Elem(), err) {
				return
			}
		}
	}
	return fromRows[T](configureSource("FromSeq", callMemory, options, "the sequence"), each, false)
}

func fromRows[T any](s *settings, rows iter.Seq2[reflect.Value, error], inMemory bool) *Layer {
	layout, err := structs.LayoutOf(reflect.TypeFor[T](), nil)
	if err != nil {
		return &Layer{err: err}
	}
	return newJob(plan.NewSequence(layout, rows, inMemory), s)
}

// Scan does a layer's job, and yields its features in order as structs, or as pointers to them. An error ends the sequence.
//
// T is laid out as for [FromStructs], and its fields are found by name, in another letter case if need be. The layer's
// other fields are not read. Before any work, it is an error that matches [ErrArgument] if the layer lacks a field of T, or has it in a
// type that T's cannot hold, such as text for an int. A string holds any value, as text.
//
// It is an error at its row if a value would be lost: a null where the type has no nil and is no sql.Null, a number out of
// range, a fraction in an integer, or a geometry of another type. Only a float32 rounds. A multi form also takes a single
// geometry, and an orb.Geometry any. Geometries are copies; heights and measures come only in WKB.
func Scan[T any](ctx context.Context, l *Layer) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if err := scan(ctx, l, yield); err != nil && !errors.Is(err, errEnough) {
			yield(*new(T), err)
		}
	}
}

func scan[T any](ctx context.Context, l *Layer, yield func(T, error) bool) error {
	if err := l.check(); err != nil {
		return err
	}
	var row T
	return l.plan.Scan(ctx, reflect.ValueOf(&row).Elem(), func() error {
		if !yield(row, nil) {
			return errEnough
		}
		return nil
	})
}
