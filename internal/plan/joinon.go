package plan

// A join by key is a hash join. It holds the side that has fewer rows, without an index of its geometry, and streams the other.

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// JoinOn is the verb that pairs the rows whose keys match.
type JoinOn struct {
	Keys [][2]string // the names of a left field and of a right one
	How  How
}

// A keyJoin is a JoinOn in one run.
type keyJoin struct {
	pairing
	job    *Job
	keys   [][2]string
	kinds  []keyKind
	fields [2][]int // of each side, one for each kind
}

func (JoinOn) testsPairs() bool { return true }

// Bind opens the two layers, and finds their keys. The result has the left geometry, unless only the right layer has any.
func (v JoinOn) Bind(j *Job) (_ Input, err error) {
	k := &keyJoin{job: j, keys: v.Keys}
	k.how = v.How
	if k.sides, err = j.placedSides(Streamed, Held, k.findKeys, k.place); err != nil {
		return nil, err
	}
	k.crs = k.left.Describe().CRS
	if k.rightGeometry {
		k.crs = k.right.Describe().CRS
	}
	return k.gathered(j, k.blocks), nil
}

// place chooses the side whose geometry the result has, and puts only that in the job's coordinate system.
func (k *keyJoin) place(left, right Input) (_, _ Input, err error) {
	k.rightGeometry = left.Describe().Tabular && k.how.givesPairs()
	k.leftGeometry = !k.rightGeometry
	placed := &left
	if k.rightGeometry {
		placed = &right
	}
	*placed, err = k.job.inSystem(*placed, new(cache))
	return left, right, err
}

// findKeys checks the keys, and has the sides keep them. A right one with the name of its left one is not shown again.
func (k *keyJoin) findKeys(left, right *choice) error {
	if err := k.how.checkSelection(left, right); err != nil {
		return err
	}
	sides := [2]*choice{left, right}
	var found [2][]int
	for _, names := range k.keys {
		var fields []column.Field
		for side, c := range sides {
			schema := c.from.Describe()
			if schema.hasLostItsFields() { // it has no rows, whose keys could be read
				continue
			}
			index, err := schema.find(names[side])
			if err != nil {
				return err
			}
			found[side] = append(found[side], index)
			fields = append(fields, schema.Field(index))
		}
		kind := asText
		if len(fields) == 2 {
			var canMatch bool
			if kind, canMatch = sharedKeyKind(fields[0].Type, fields[1].Type); !canMatch {
				return misuse.Errorf("the key %s of %s is of type %s, and cannot match %s of %s, which is of type %s",
					fields[0].Name, left.from.Describe().Name, fields[0].Type, fields[1].Name, right.from.Describe().Name, fields[1].Type)
			}
			if last := len(k.kinds); strings.EqualFold(fields[0].Name, fields[1].Name) && left.shows(found[leftSide][last]) {
				right.drop(found[rightSide][last])
			}
		}
		k.kinds = append(k.kinds, kind)
	}
	for side, c := range sides {
		for _, index := range found[side] {
			k.fields[side] = append(k.fields[side], c.use(index))
		}
	}
	return nil
}

func (k *keyJoin) keyWriter(side int) *keyWriter {
	return &keyWriter{kinds: k.kinds, fields: k.fields[side]}
}

// A keyTable is the rows of one side, listed by their keys. Those of one key are linked in order.
type keyTable struct {
	side  int
	rows  *column.Batch
	first map[string]int
	next  []int // by row; noRow after the last
}

// hold reads the wanted parts of a side's rows, and their keys.
func (k *keyJoin) hold(side int, wanted column.Parts) (*keyTable, error) {
	in := k.input(side)
	all, err := collect(in.Batches(Need{Parts: wanted.With(k.fields[side]...)}))
	if err != nil {
		return nil, err
	}
	t := &keyTable{side: side, rows: column.Concat(&in.Describe().Schema, all), first: map[string]int{}}
	k.job.stats.Rows += t.rows.Len

	t.next = slices.Repeat([]int{noRow}, t.rows.Len)
	keys := k.keyWriter(side)
	for row := range slices.Backward(t.next) {
		if key, ok := keys.of(t.rows, row); ok {
			t.next[row] = t.firstOf(key)
			t.first[string(key)] = row
		}
	}
	return t, k.job.ctx.Err()
}

func (t *keyTable) firstOf(key []byte) int {
	if row, ok := t.first[string(key)]; ok {
		return row
	}
	return noRow
}

// A lookedUp is a batch of streamed rows, with the first held row that has the key of each, or noRow.
type lookedUp struct {
	*column.Batch
	first []int
}

// lookUp streams the wanted parts of the side that is not held.
func (k *keyJoin) lookUp(held *keyTable, wanted column.Parts) iter.Seq2[lookedUp, error] {
	side := otherSide(held.side)
	batches := k.job.read(k.input(side), Need{Parts: wanted.With(k.fields[side]...)})
	return onWorkers(k.job, batches, func(_ context.Context, b *column.Batch) (lookedUp, error) {
		keys := k.keyWriter(side)
		first := slices.Repeat([]int{noRow}, b.Len)
		for row := range first {
			if key, ok := keys.of(b, row); ok {
				first[row] = held.firstOf(key)
			}
		}
		return lookedUp{b, first}, nil
	})
}

// blocks does the join, and warns of the left rows that have no partner or several.
func (k *keyJoin) blocks(leftParts, rightParts column.Parts) iter.Seq2[matchBlock, error] {
	return produced(func(emit func(matchBlock) error) error {
		var none, several rowCount
		choose := func(left *column.Batch, pairs iter.Seq2[matchBlock, error]) error {
			counted := func(row, partners int) {
				switch {
				case partners == 0:
					none.add(left.Number(row))
				case partners > 1:
					several.add(left.Number(row))
				}
			}
			return each(k.how.chosen(pairs, counted), emit)
		}
		join := k.holdingRight
		if left := k.left.Describe(); !left.fromJob && left.rows < k.right.Describe().rows {
			join = k.holdingLeft
		}
		err := join(leftParts, rightParts, choose)
		if err == nil && k.how.givesPairs() {
			k.warn(none, "no row of %s has a key to match")
			k.warn(several, "several rows of %s have a key to match, so the row comes once for each")
		}
		return err
	})
}

// warn warns of some left rows, if there are any. The format takes the name of the right layer.
func (k *keyJoin) warn(rows rowCount, format string) {
	k.job.warnAs(loaders.WarnAttribute, k.left.Describe(), rows, fmt.Sprintf(format, k.right.Describe().Name))
}

// A pairsFunc is given some left rows, and at least one match for each of them, in order.
type pairsFunc func(left *column.Batch, pairs iter.Seq2[matchBlock, error]) error

// holdingRight finds the pairs of one left batch after another.
func (k *keyJoin) holdingRight(leftParts, rightParts column.Parts, do pairsFunc) error {
	right, err := k.hold(rightSide, rightParts)
	if err != nil {
		return err
	}
	return each(k.lookUp(right, leftParts), func(left lookedUp) error {
		return do(left.Batch, k.test.tested(k.job, k.candidates(left, right)))
	})
}

// oneWillDo reports whether any right row of a key tells all that the join asks about that key.
func (k *keyJoin) oneWillDo() bool {
	return !k.how.givesPairs() && !k.test.given()
}

// candidates yields the pairs of a batch whose keys match, and each of its rows that has none. The batch stands on their
// left, whichever side it is of. A key may have any number of rows on both sides, so the blocks are no longer than the
// batch, or than a block of any other join.
func (k *keyJoin) candidates(b lookedUp, held *keyTable) iter.Seq2[matchBlock, error] {
	onlyFirst := k.oneWillDo() && held.side == rightSide
	mixed := slices.Contains(k.kinds, asValue)
	return produced(func(emit func(matchBlock) error) error {
		matches := make([]match, 0, b.Len)
		add := func(m match) (err error) {
			if len(matches) >= max(b.Len, longestBlock) {
				err = emit(matchBlock{matches: matches, left: takerOf(b.Batch), right: takerOf(held.rows)})
				matches = make([]match, 0, len(matches))
			}
			matches = append(matches, m)
			return err
		}
		for row, first := range b.first {
			matched := false
			for other := first; other != noRow && (!matched || !onlyFirst); other = held.next[other] {
				if mixed && k.textsDiffer(b.Batch, row, held, other) {
					continue
				}
				matched = true
				if err := add(match{Pair: processor.Pair{Left: row, Right: other}}); err != nil {
					return err
				}
			}
			if matched {
				continue
			}
			if err := add(unmatched(row)); err != nil {
				return err
			}
		}
		return emit(matchBlock{matches: matches, left: takerOf(b.Batch), right: takerOf(held.rows)})
	})
}

// textsDiffer reports whether a streamed row and a held one have the same key only because different texts spell one number.
func (k *keyJoin) textsDiffer(b *column.Batch, row int, held *keyTable, other int) bool {
	for i, kind := range k.kinds {
		if kind != asValue {
			continue
		}
		v := b.Column(k.fields[otherSide(held.side)][i]).Value(row)
		w := held.rows.Column(k.fields[held.side][i]).Value(other)
		if v.Kind == column.IsText && w.Kind == column.IsText && v.Text != w.Text {
			return true
		}
	}
	return false
}
