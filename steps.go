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
