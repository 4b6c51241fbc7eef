// Package expr compiles expressions on the fields of a row, written as in SQL, and works them out for batches. A
// [Condition] chooses rows, and an [Expression] gives a column. As in SQL, a comparison with null is neither true nor
// false, and its row does not match.
//
// The parser makes a typed tree (tree.go), which is worked out a column at a time (evaluation.go).
// The tree sees the plain value of every column, so a date or a timestamp is text to it, and an infinite number is null. It
// knows nothing of geometry or of warnings, which it leaves to a [Host].
package expr

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A program is what conditions and expressions have in common: their text, and what it reads.
type program struct {
	noun     string // for messages
	given    string // the text
	columns  []int  // where a batch has each field that the tree reads
	measures []Measure
	host     Host
}

// A Measure is a function of a row's geometry, by its name.
type Measure string

// The measures.
const (
	Area      Measure = "AREA"
	Length    Measure = "LENGTH"
	Perimeter Measure = "PERIMETER"
	X         Measure = "X"
	Y         Measure = "Y"
	ZMin      Measure = "Z_MIN"
	ZMax      Measure = "Z_MAX"
)

var measures = []Measure{Area, Length, Perimeter, X, Y, ZMin, ZMax}

// A Host does what a text needs beyond the fields. Its functions must be safe for concurrent use.
type Host struct {
	// Measure returns NaN for null. It is needed only if the text has measures.
	Measure func(m Measure, geometry column.Flat) (float64, error)
	// Lapse, if set, is told of a value that could not be read as what is wanted, such as "a number", and so gave null.
	// It may be told again of the same row, and must not keep the value's text.
	Lapse func(number int, v column.Value, wanted string)
}

// String returns the text that was compiled.
func (p *program) String() string { return p.given }

// Columns returns the fields that the text reads. The caller must not change them.
func (p *program) Columns() []int { return slices.Clip(p.columns) }

// Measures returns those that the text takes. If there are any, a batch must have its geometry.
func (p *program) Measures() []Measure { return slices.Clip(p.measures) }

func (p program) through(columns []int) program {
	p.columns = slices.Clone(p.columns)
	for i, field := range p.columns {
		if field != column.Key {
			p.columns[i] = columns[field]
		}
	}
	return p
}

// explain adds the text to an error.
func (p *program) explain(err error) error {
	return fmt.Errorf("in the %s %.200q: %w", p.noun, p.given, err)
}

// Untyped returns the fields with no type for those that have only nulls. The type of such a field is a guess, or depends on
// the format, so it may stand for any. The function is asked only about the fields that the text names.
func Untyped(text string, fields []column.Field, onlyNulls func(field int) bool) []column.Field {
	untyped := make([]column.Field, len(fields))
	for i, f := range fields {
		untyped[i] = column.Field{Name: f.Name, Type: column.JSON}
	}
	fields = slices.Clone(fields)
	loose := newParser("", text, untyped)
	if loose.whole(""); loose.err == nil {
		for _, i := range loose.columns {
			if onlyNulls(i) {
				fields[i] = untyped[i]
			}
		}
	}
	return fields
}
