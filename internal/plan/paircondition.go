package plan

// A condition that names fields of both sides of a job is one on pairs. It is tested a column at a time like any other, on a
// batch that is gathered for some pairs from just the fields that it reads.

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/processor"
)

// The indexes of a job's two sides.
const (
	leftSide = iota
	rightSide
)

// A pairField is a field of one side: its index there, column.Key or rowNumber.
type pairField struct{ side, index int }

// rowNumber stands for the number of a row, where the index of a field is taken.
const rowNumber = column.Key - 1

// A taker returns the wanted parts of some rows of one side, which may repeat.
type taker func(rows []int, wanted column.Parts) (*column.Batch, error)

// A pairTest is all of a job's conditions on pairs. The zero value has none.
type pairTest struct {
	name       string            // of the left side, whose row an error gives
	conditions []*expr.Condition // on the fields below
	fields     []pairField
}

func (t *pairTest) given() bool { return len(t.conditions) > 0 }

// pairNames returns the fields that a condition on pairs can name, with where each comes from. Each has the name
// that a join gives it, and also its own with "_left" or "_right".
func pairNames(left, right *Schema) (fields []column.Field, from []pairField) {
	leftFields, leftIndexes := left.Named()
	rightFields, rightIndexes := right.Named()
	fields = mergeFields([]column.Field{leftRowField, rightRowField}, sideSuffixes, leftFields, rightFields)
	from = []pairField{{leftSide, rowNumber}, {rightSide, rowNumber}}
	for side, indexes := range [][]int{leftIndexes, rightIndexes} {
		for _, index := range indexes {
			from = append(from, pairField{side, index})
		}
	}
	for i, field := range slices.Concat(leftFields, rightFields) {
		source := from[2+i]
		field.Name += sideSuffixes[source.side]
		if field.Name != fields[2+i].Name {
			fields = append(fields, field)
			from = append(from, source)
		}
	}
	return fields, from
}

// add compiles a condition that names fields as a join's result does. If they are all of one side, it goes to that side.
func (t *pairTest) add(text string, sides [2]*choice) error {
	fields, from := pairNames(sides[leftSide].from.Describe(), sides[rightSide].from.Describe())
	onlyNulls := func(i int) bool {
		return from[i].index != rowNumber && hasOnlyNulls(sides[from[i].side].from, from[i].index)
	}
	condition, err := compileCondition(text, fields, onlyNulls)
	if err != nil {
		return err
	}

	columns := make([]int, len(fields))
	for side, c := range sides {
		elsewhere := func(i int) bool { return from[i].side != side || from[i].index == rowNumber }
		if len(condition.Columns()) == 0 || slices.ContainsFunc(condition.Columns(), elsewhere) {
			continue
		}
		for i := range columns {
			columns[i] = from[i].index
		}
		c.conditions = append(c.conditions, condition.Through(columns))
		return nil
	}
	if len(condition.Measures()) > 0 {
		return misuse.Plainf("the condition %.200q names both layers, so it cannot measure a geometry; give the size a field of its own first", text)
	}
	for _, i := range condition.Columns() {
		columns[i] = len(t.fields)
		t.fields = append(t.fields, from[i])
	}
	t.conditions = append(t.conditions, condition.Through(columns))
	return nil
}

// skipSelf adds the condition that a row is not paired with itself.
func (t *pairTest) skipSelf(j *Job, sides [2]*choice) error {
	if left, right := j.layer.inputs[leftSide], j.layer.inputs[rightSide]; !sameRows(left, right) {
		return misuse.Errorf("%s is for a layer that is joined with itself, and %s and %s are two layers",
			wording.Option("polyq.SkipSelf", "--skip-self"), left.Name(), right.Name())
	}
	return t.add(leftRowField.Name+" <> "+rightRowField.Name, sides)
}

// fit completes the test for a job, and makes the sides keep the fields that it reads, whatever has been selected.
func (t *pairTest) fit(j *Job, sides [2]*choice) {
	left := sides[leftSide].from.Describe()
	t.name = left.Name
	for i, condition := range t.conditions {
		t.conditions[i] = condition.In(expr.Host{Lapse: j.countLapses(left, condition.String())})
	}
	for i, field := range t.fields {
		if field.index != rowNumber {
			t.fields[i].index = sides[field.side].use(field.index)
		}
	}
}

// with returns some parts of a side, and those that the test reads of it.
func (t *pairTest) with(side int, parts column.Parts) column.Parts {
	for _, field := range t.fields {
		if field.side == side && field.index != rowNumber {
			parts = parts.With(field.index)
		}
	}
	return parts
}

// columnsOf returns what the test reads of some rows of a side, in the order of its fields, and the numbers of the rows.
func (t *pairTest) columnsOf(side int, take taker, rows []int) (columns []column.Column, numbers []int, err error) {
	b, err := take(rows, t.with(side, column.Parts{}))
	if err != nil {
		return nil, nil, err
	}
	columns = make([]column.Column, len(t.fields))
	for i, field := range t.fields {
		switch {
		case field.side != side:
		case field.index == rowNumber:
			columns[i] = numberColumn(rowField, b.Numbers)
		default:
			columns[i] = *b.Column(field.index)
		}
	}
	return columns, b.Numbers, nil
}

// passing returns the indexes of the pairs that meet the conditions. Pair i is lefts[i] with rights[i].
func (t *pairTest) passing(left, right taker, lefts, rights []int) ([]int, error) {
	columns, numbers, leftErr := t.columnsOf(leftSide, left, lefts)
	rightColumns, _, rightErr := t.columnsOf(rightSide, right, rights)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return nil, err
	}
	for i, field := range t.fields {
		if field.side == rightSide {
			columns[i] = rightColumns[i]
		}
	}
	return rowsMeeting(t.name, t.conditions, &column.Batch{Len: len(lefts), Numbers: numbers, Columns: columns})
}

// A rowClass is rows of one side that agree in all that the test reads.
type rowClass struct {
	rows   []int
	bucket string  // a class of the other side fails the test unless it has the same
	rank   float64 // a right class fails it with a left one of a higher rank
}

// classify puts some rows of a side into classes.
func (t *pairTest) classify(side int, take taker, rows []int) (classes []rowClass, err error) {
	columns, rowNumbers, err := t.columnsOf(side, take, rows)
	if err != nil {
		return nil, err
	}
	ranks := t.ranks(side, &column.Batch{Len: len(rows), Numbers: rowNumbers, Columns: columns})
	equated := t.equated(side)
	numbers := map[string]int{}
	var key, bucket []byte
	for i, row := range rows {
		key = key[:0]
		for at, field := range t.fields {
			if field.side == side {
				key = columns[at].Stored(i).AppendTagged(key)
			}
		}
		class, known := numbers[string(key)]
		if !known {
			class = len(classes)
			numbers[string(key)] = class
			bucket = bucket[:0]
			for _, at := range equated {
				bucket = expr.AppendBucket(bucket, columns[at].Value(i))
			}
			classes = append(classes, rowClass{bucket: string(bucket), rank: ranks[i]})
		}
		classes[class].rows = append(classes[class].rows, row)
	}
	return classes, nil
}

// ranks returns the rank of each row of a side, whose batch has the test's fields. That is its number in a term such as
// "size_right > 10 * size_left", and 0 if there is no such term.
func (t *pairTest) ranks(side int, b *column.Batch) []float64 {
	worst := [...]float64{leftSide: math.Inf(1), rightSide: math.Inf(-1)}[side]
	ranks := make([]float64, b.Len)
	for _, condition := range t.conditions {
		numbers, lesser := condition.Ordered(func(field int) int { return t.fields[field].side })
		if lesser < 0 {
			continue
		}
		values, err := numbers[side].Evaluate(b, numbers[side].Field(""))
		if err != nil { // another term may reject that row, so it is for the test to tell
			return slices.Repeat([]float64{-worst}, b.Len)
		}
		for row := range ranks {
			switch v := values.Value(row); {
			case v.Kind == column.IsNull:
				ranks[row] = worst
			case lesser == leftSide:
				ranks[row] = v.Float + float64(v.Int)
			default:
				ranks[row] = -v.Float - float64(v.Int)
			}
		}
		break
	}
	return ranks
}

// equated returns the fields of one side that the conditions require to equal a field of the other side.
func (t *pairTest) equated(side int) (fields []int) {
	for _, condition := range t.conditions {
		for _, pair := range condition.Equated() {
			if t.fields[pair[0]].side != side {
				pair[0], pair[1] = pair[1], pair[0]
			}
			if t.fields[pair[0]].side != t.fields[pair[1]].side {
				fields = append(fields, pair[0])
			}
		}
	}
	return fields
}

// beforehand returns the processor's options for a chunk, with one that tests the candidates of each left row. That is for
// a job whose work on a pair costs much more than the test, or which chooses among the pairs.
func (t *pairTest) beforehand(c *chunkPair) []processor.Option {
	if !t.given() {
		return c.options
	}
	return append(slices.Clip(c.options), processor.FilterPairs(func(left int, rights []int) []int {
		rights = slices.DeleteFunc(slices.Clone(rights), func(row int) bool { return !c.right.has(row) })
		passed, err := t.passing(c.left.take, c.right.take, slices.Repeat([]int{left}, len(rights)), rights)
		if err != nil {
			c.failure.CompareAndSwap(nil, &err)
		}
		return pick(rights, noRow, passed)
	}))
}

// part makes each match that fails the conditions one without a right row.
func (t *pairTest) part(left, right taker, matches []match) error {
	var paired, lefts, rights []int
	for i, m := range matches {
		if m.Right != noRow {
			paired, lefts, rights = append(paired, i), append(lefts, m.Left), append(rights, m.Right)
		}
	}
	passed, err := t.passing(left, right, lefts, rights)
	for n, i := range paired {
		if len(passed) > 0 && passed[0] == n {
			passed = passed[1:]
		} else {
			matches[i] = unmatched(lefts[n])
		}
	}
	return err
}
