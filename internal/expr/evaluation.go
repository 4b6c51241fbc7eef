package expr

// A tree is worked out a column at a time: each node loops over a chunk of rows, whose values stay in the cache.
//
// A few things concern one row alone: an error, a date that is in doubt, the limit on text. A node does not track which row
// that is. It only tells the evaluation, which throws the chunk's results away and goes through its rows one by one. So
// whatever a node does after such a thing has to be right only for a chunk of one row.

import (
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

const (
	chunkRows = 256
	maxMade   = 16 << 20 // the bytes of text that may be made for a chunk, and so for a row
)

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
	spare   [][]column.Value
	doubts  int       // how many comparisons could not be made, and came out null
	doubt   doubt     // the last of those
	failure *RowError // after which nothing is worked out

	// Of the current chunk.
	single   bool   // it has one row
	troubled bool   // it has had a doubt or an error
	err      error  // the first
	made     []byte // the text of its values
	row      int    // the row that a kernel is working on
}

// worked calls work with each chunk of some rows, and yields the chunk once that has succeeded.
func (e *evaluation) worked(rows []int, work func(chunk []int)) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for first, singlesEnd := 0, 0; first < len(rows) && e.failure == nil; {
			chunk := rows[first:min(first+chunkRows, len(rows))]
			if first < singlesEnd {
				chunk = chunk[:1]
			}
			e.single, e.troubled, e.err, e.made = len(chunk) == 1, false, nil, e.made[:0]
			work(chunk)
			switch {
			case e.isSpoilt():
				singlesEnd = first + len(chunk)
			case e.err != nil:
				e.failure = e.errorAt(chunk[0], e.err)
			case !yield(chunk):
				return
			default:
				first += len(chunk)
			}
		}
	}
}

// isSpoilt reports whether the chunk will be worked out again.
func (e *evaluation) isSpoilt() bool { return e.troubled && !e.single }

func (e *evaluation) errorAt(row int, err error) *RowError {
	return &RowError{Row: e.batch.Number(row), Err: e.explain(err)}
}

// fail notes an error, and returns null to go on with.
func (e *evaluation) fail(err error) column.Value {
	e.troubled = true
	if e.err == nil {
		e.err = err
	}
	return column.Value{}
}

// lapse returns null for a kernel's value that is not what is wanted, and tells the host unless it is only blank.
func (e *evaluation) lapse(v *column.Value, wanted string) column.Value {
	blank := v.Kind == column.IsText && trimPadding(v.Text) == ""
	if !blank && !e.isSpoilt() && e.host.Lapse != nil {
		e.host.Lapse(e.batch.Number(e.row), *v, wanted)
	}
	return column.Value{}
}

var errTooMuchText = misuse.Limitf("it makes more than 16 MiB of text")

// makeText returns the text that a function appends, which is about so many bytes.
func (e *evaluation) makeText(bytes int64, appendTo func([]byte) []byte) column.Value {
	start := len(e.made)
	if bytes > int64(maxMade-start) {
		return e.fail(errTooMuchText)
	}
	e.made = appendTo(e.made)
	text := e.made[start:]
	return column.TextValue(unsafe.String(unsafe.SliceData(text), len(text)))
}

// values returns those of some rows, in memory that the caller gives back with release.
func (e *evaluation) values(of vector, rows []int) []column.Value {
	var values []column.Value
	if last := len(e.spare) - 1; last >= 0 {
		values, e.spare = e.spare[last], e.spare[:last]
	}
	values = slices.Grow(values[:0], len(rows))[:len(rows)]
	of(e, rows, values)
	return values
}

func (e *evaluation) release(values ...[]column.Value) { e.spare = append(e.spare, values...) }

// sure is x.vector for a caller that would take a null at its word. So one that comes of a doubt is an error.
func (x *expr) sure(e *evaluation, rows []int, out []column.Value) {
	before := e.doubts
	x.vector(e, rows, out)
	if e.doubts > before && out[0].Kind == column.IsNull {
		e.fail(e.doubt.err())
	}
}

// A subset is some of a chunk's rows, with their places in it.
type subset struct{ rows, places []int }

func everyRow(rows []int) subset { return subset{slices.Clone(rows), column.UpTo(len(rows))} }

// keep narrows the subset down to the rows for which a function of their index in it, and of their place, is true.
func (s *subset) keep(wanted func(i, place int) bool) {
	kept := 0
	for i, place := range s.places {
		if wanted(i, place) {
			s.rows[kept], s.places[kept] = s.rows[i], place
			kept++
		}
	}
	s.rows, s.places = s.rows[:kept], s.places[:kept]
}

// fill puts the values of the subset's rows in their places.
func (s *subset) fill(e *evaluation, of vector, out []column.Value) {
	if len(s.rows) == 0 {
		return
	}
	values := e.values(of, s.rows)
	for i, place := range s.places {
		out[place] = values[i]
	}
	e.release(values)
}
