// Package expr compiles expressions on the fields of a row, written as in SQL, and works them out for batches. A
// [Condition] chooses rows, and an [Expression] gives a column. As in SQL, a comparison with null is neither true nor
// false, and its row does not match.
//
// The parser makes a typed tree (see tree.go). That sees the plain value of every column, so a date or a timestamp is text
// to it, and an infinite number is null. It knows nothing of geometry or of warnings, which it leaves to a [Host].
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

// A RowError says that a row has no answer: it hangs on text that cannot be read as a date, or passes a limit.
type RowError struct {
	Row int // its number in the layer
	Err error
}

func (e *RowError) Error() string { return fmt.Sprintf("row %d: %v", e.Row, e.Err) }
func (e *RowError) Unwrap() error { return e.Err }

// An evaluation is the state of one program's work on a batch.
type evaluation struct {
	*program
	batch   *column.Batch
	cells   []column.Cells // for each of the program's columns
	doubts  int            // how many comparisons could not be made, and came out null
	doubt   doubt          // the last of those
	failure *RowError      // of the first row that has failed

	made    []byte // the text that functions have made for one row
	madeFor int    // that row
}

func (p *program) begin(b *column.Batch) evaluation {
	return evaluation{program: p, batch: b, cells: make([]column.Cells, len(p.columns))}
}

func (e *evaluation) errorAt(row int, err error) *RowError {
	return &RowError{Row: e.batch.Number(row), Err: e.explain(err)}
}

// fail notes the error of a row, and returns null to go on with.
func (e *evaluation) fail(row int, err error) column.Value {
	if e.failure == nil || e.batch.Number(row) < e.failure.Row {
		e.failure = e.errorAt(row, err)
	}
	return column.Value{}
}

// lapse returns null for a value that is not what is wanted, and tells the host unless it is only blank.
func (e *evaluation) lapse(row int, v column.Value, wanted string) column.Value {
	if blank := v.Kind == column.IsText && trimPadding(v.Text) == ""; !blank && e.host.Lapse != nil {
		e.host.Lapse(e.batch.Number(row), v, wanted)
	}
	return column.Value{}
}

// sure is x.value for a caller that would take a null at its word. So one that comes of a doubt fails the row.
func (x *expr) sure(e *evaluation, row int) column.Value {
	before := e.doubts
	v := x.value(e, row)
	if v.Kind == column.IsNull && e.doubts > before {
		return e.fail(row, e.doubt.err())
	}
	return v
}
