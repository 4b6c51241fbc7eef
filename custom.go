package polyq

import (
	"reflect"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/structs"
	"github.com/polyq/polyq/loaders"
)

// Keep returns the features of a layer that a function accepts. Rows keep their numbers.
//
// The function is called from several goroutines at once, unless the layer has Workers(1). It may be called for a feature
// more than once, or not at all if no job needs that, so its answer must depend on the feature alone. If it panics, so does the
// call that asked for the result, in its own goroutine. If it asks for a field that the layer lacks, that call fails.
//
// The result has an index of its own. So for one request, give Keep the result of the query, and not the whole layer.
func Keep(l *Layer, keep func(Feature) bool) *Layer {
	s := configure("Keep", 0, nil)
	return newStep(plan.Keep{Function: functionOf(s, l, "", keep)}, s, l)
}

// Compute returns a layer with one more field, whose values a function gives. A field of that name, in any letter case, is
// replaced where it stands. Rows keep their numbers.
//
// V gives the field its type, as in [FromStructs]; a pointer or an sql.Null can be null. The function is called as by [Keep].
func Compute[V any](l *Layer, name string, value func(Feature) V) *Layer {
	s := configure("Compute", 0, nil)
	if name == "" {
		s.refuse("Compute was given no name")
	}
	return newStep(plan.Compute{Function: functionOf(s, l, name, value)}, s, l)
}

// functionOf makes a function of a layer's features one of its rows, whose error is any mistake in asking for a value.
func functionOf[V any](s *settings, l *Layer, name string, value func(Feature) V) plan.Function {
	if value == nil {
		s.refuse("%s was given no function", s.call)
	}
	member, err := structs.MemberOf(name, reflect.TypeFor[V]())
	s.fail(err)
	begin := func(fields []column.Field, b *column.Batch) func(int) (reflect.Value, error) {
		loop := &loop{layer: l.plan, fields: fields}
		var result V
		call := func(f Feature, _ error) bool {
			result = value(f)
			return true
		}
		return func(row int) (reflect.Value, error) {
			err := loop.offer(b.Number(row), loaders.FeatureOf(b, row), call)
			return reflect.ValueOf(&result).Elem(), err
		}
	}
	return plan.Function{Member: member, Begin: begin}
}
