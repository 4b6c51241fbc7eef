package polyq

import (
	"github.com/polyq/polyq/internal/plan"
)

// This file has the jobs that only arrange what a layer has.

// Explode returns a feature for each point, line and polygon of a layer's features, in order, with the fields of its
// feature. Heights and measures stay. A feature with no geometry, or an empty one, passes as it is. The rows are numbered
// anew, and the layer's feature ids become the field "source_fid".
func Explode(layer *Layer) *Layer {
	return newStep(plan.Explode{}, configure("Explode", 0, nil), layer)
}

// Sort returns the features of a layer in the order of some keys, numbered anew. A key is a field or an expression, and may
// be followed by ASC or DESC. Commas separate them, as in "kind, AREA() desc". Rows that agree in all keys keep their
// order, and nulls come last in either direction. Text goes by its bytes, but ISO 8601 timestamps by their times.
//
// What does not fit in about 128 MB goes to a temporary file. Under [Limit], only so many rows are kept.
//
// It takes the options [Units], [Geodesic] and [Planar], for keys that measure.
func Sort(layer *Layer, keys string, options ...Option) *Layer {
	return newStep(plan.Sort{Keys: keys}, configure("Sort", callAdd, options), layer)
}

// Limit returns the first n features of a layer, numbered anew. The layer's job stops once it has made them.
func Limit(layer *Layer, n int) *Layer {
	s := configure("Limit", 0, nil)
	if n < 0 {
		s.refuse("a limit of %d features is below 0", n)
	}
	return newStep(plan.Limit{Rows: n}, s, layer)
}

// Drop returns a layer without the named fields. Rows keep their numbers, and the layer's index is shared. To name the
// fields that stay, give [Select] to [Filter].
func Drop(layer *Layer, fields ...string) *Layer {
	return newStep(plan.Drop{Fields: fields}, configure("Drop", 0, nil), layer)
}

// newStep is newJob for a result that messages call by the name of its input.
func newStep(verb plan.Verb, s *settings, input *Layer) *Layer {
	if s.Name == "" && input.check() == nil {
		s.Name = input.plan.Name()
	}
	return newJob(verb, s, input)
}
