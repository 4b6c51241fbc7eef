package polyq

import (
	"errors"
	"slices"

	"github.com/polyq/polyq/loaders"
)

// selection is the rows and fields that options ask for.
type selection struct {
	conditions []string
	selects    bool // or else every field is wanted
	fields     []string
}

// condition is a condition on the rows of one layer.
type condition struct {
	text string
	// fields are all of the layer's. Those that had been dropped before the condition came have no name.
	fields []loaders.Field
}

func (c condition) equal(d condition) bool {
	return c.text == d.text && slices.Equal(c.fields, d.fields)
}

func startsWith(conditions, prefix []condition) bool {
	return len(prefix) <= len(conditions) && slices.EqualFunc(conditions[:len(prefix)], prefix, condition.equal)
}

// narrow applies a selection to the input.
func (in *input) narrow(s selection) error {
	err := choose(s, in)
	in.dropUnpicked()
	return err
}

// choose gives each field and condition of a selection to the inputs that it fits.
func choose(s selection, inputs ...*input) error {
	for _, in := range inputs {
		if s.selects && in.picked == nil {
			in.picked = []int{}
		}
	}
	for _, name := range s.fields {
		if err := offer(inputs, name, (*input).pick); err != nil {
			return err
		}
	}
	for _, text := range s.conditions {
		if err := offer(inputs, text, (*input).addCondition); err != nil {
			return err
		}
	}
	return nil
}

// offer adds a condition or a field to each input that it fits, and fails if it fits none.
func offer(inputs []*input, text string, add func(*input, string) error) error {
	if text == "" {
		return nil
	}
	var misfits []error
	for _, in := range inputs {
		if in.hasLostItsFields() {
			continue
		}
		if err := add(in, text); err != nil {
			misfits = append(misfits, err)
		}
	}
	if len(misfits) < len(inputs) {
		return nil
	}
	return errors.Join(misfits...)
}

// hasLostItsFields reports whether the input is like an empty result that was saved as GeoJSON. Any name may
// have been one of its fields.
func (in *input) hasLostItsFields() bool {
	return !in.fromJob && in.rows == 0 && len(in.all.Fields) == 0
}

// blank returns a table of the wanted fields and no rows, on which a name or a condition can be tried.
func (in *input) blank() *loaders.Table { return &loaders.Table{Schema: in.schema(), Path: in.name} }

// placeOf returns the place, among all fields, of a wanted one.
func (in *input) placeOf(name string) (int, error) {
	i, err := in.schema().FieldIndex(name)
	if err != nil {
		return 0, &loaders.Error{Path: in.name, Row: -1, Err: err}
	}
	return in.places[i], nil
}

func (in *input) pick(name string) error {
	place, err := in.placeOf(name)
	if err == nil && !slices.Contains(in.picked, place) {
		in.picked = append(in.picked, place)
	}
	return err
}

// dropUnpicked ends a selection. Until then, its conditions may name the fields that it drops.
func (in *input) dropUnpicked() {
	if in.picked != nil {
		in.places = in.picked
		in.picked = nil
	}
}

func (in *input) addCondition(text string) error {
	if _, err := in.blank().Where(text); err != nil {
		return err
	}
	fields := make([]loaders.Field, len(in.all.Fields))
	for _, place := range in.places {
		fields[place] = in.all.Fields[place]
	}
	in.conditions = append(in.conditions, condition{text, fields})
	return nil
}

// meeting returns the same rows, of which only those that also meet the conditions are wanted.
func (r *indexedRows) meeting(conditions []condition) (*indexedRows, error) {
	narrowed := *r
	narrowed.conditions = slices.Concat(r.conditions, conditions)
	for _, c := range conditions {
		matched := make([]bool, r.count())
		wanted := make([]bool, r.count())
		for first := 0; first < len(wanted); {
			table, err := r.valuesFrom(first)
			if err != nil {
				return nil, err
			}
			table.Fields = c.fields
			matches, err := table.Where(c.text)
			if err != nil {
				return nil, err
			}
			for _, i := range matches {
				matched[first+i] = narrowed.matches(first + i)
				wanted[first+i] = narrowed.has(first + i)
			}
			first += table.Len()
		}
		narrowed.matched = matched
		narrowed.wanted = wanted
	}
	return &narrowed, nil
}

func (r *indexedRows) matches(row int) bool { return r.matched == nil || r.matched[row] }

func (r *indexedRows) count() int {
	if r.file != nil {
		return r.file.Layer.Len()
	}
	return r.table.Len()
}

// valuesFrom returns a table of the rows from first on: all that are in memory, or one batch of an index file's.
func (r *indexedRows) valuesFrom(first int) (loaders.Table, error) {
	table := *r.table
	if r.file == nil {
		return table, nil
	}
	for row := first; row < min(first+batchRows, r.count()); row++ {
		f, err := r.file.Attributes(row)
		if err != nil {
			return table, err
		}
		appendFeature(&table, f)
	}
	return table, nil
}
