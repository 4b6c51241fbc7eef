package plan

// A join by key is a hash join. It holds the right rows, without an index of their geometry, and streams the left ones.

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
			var comparable bool
			if kind, comparable = sharedKeyKind(fields[0].Type, fields[1].Type); !comparable {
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

// A keyTable is right rows, listed by their keys. Those of one key are linked in order.
type keyTable struct {
	rows  *column.Batch
	first map[string]int // noRow for a key that only the left side has
	next  []int          // by row; noRow after the last
}

// holdRight reads the wanted parts of the right rows. If the left side is the smaller, it keeps only those with a key of that.
func (k *keyJoin) holdRight(wanted column.Parts) (*keyTable, error) {
	t := &keyTable{first: map[string]int{}}
	left, right := k.left.Describe(), k.right.Describe()
	wanted = wanted.With(k.fields[rightSide]...)
	batches := k.right.Batches(Need{Parts: wanted})
	if !left.fromJob && left.rows < right.rows {
		if err := k.noteLeftKeys(t); err != nil {
			return nil, err
		}
		batches = nonEmpty(onWorkers(k.job, batches, func(_ context.Context, b *column.Batch) (*column.Batch, error) {
			return k.rowsOfNotedKeys(t, b, wanted), nil
		}))
	}
	all, err := collect(batches)
	if err != nil {
		return nil, err
	}
	t.rows = column.Concat(&right.Schema, all)
	k.job.stats.Rows += t.rows.Len

	t.next = slices.Repeat([]int{noRow}, t.rows.Len)
	keys := k.keyWriter(rightSide)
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

func (k *keyJoin) noteLeftKeys(t *keyTable) error {
	keys := k.keyWriter(leftSide)
	return each(k.left.Batches(Need{Parts: column.Parts{}.With(keys.fields...), AsGiven: true}), func(b *column.Batch) error {
		for row := range b.Len {
			if key, ok := keys.of(b, row); ok {
				t.first[string(key)] = noRow
			}
		}
		return nil
	})
}

func (k *keyJoin) rowsOfNotedKeys(t *keyTable, b *column.Batch, wanted column.Parts) *column.Batch {
	keys := k.keyWriter(rightSide)
	var rows []int
	for row := range b.Len {
		key, ok := keys.of(b, row)
		if _, noted := t.first[string(key)]; ok && noted {
			rows = append(rows, row)
		}
	}
	taken := b.Take(rows, wanted)
	taken.Compact()
	return taken
}

// A lookedUp is a batch of left rows, with the first right row that has the key of each, or noRow.
type lookedUp struct {
	*column.Batch
	first []int
}

// blocks does the join, and warns of the left rows that have no partner or several.
func (k *keyJoin) blocks(leftParts, rightParts column.Parts) iter.Seq2[matchBlock, error] {
	return produced(func(emit func(matchBlock) error) error {
		right, err := k.holdRight(rightParts)
		if err != nil {
			return err
		}
		lookUp := func(_ context.Context, b *column.Batch) (lookedUp, error) {
			keys := k.keyWriter(leftSide)
			first := slices.Repeat([]int{noRow}, b.Len)
			for row := range first {
				if key, ok := keys.of(b, row); ok {
					first[row] = right.firstOf(key)
				}
			}
			return lookedUp{b, first}, nil
		}
		none := k.warning("no row of %s has a key to match")
		several := k.warning("several rows of %s have a key to match, so the row comes once for each")
		lefts := k.job.read(k.left, Need{Parts: leftParts.With(k.fields[leftSide]...)})
		err = each(onWorkers(k.job, lefts, lookUp), func(left lookedUp) error {
			counted := func(row, partners int) {
				switch {
				case partners == 0:
					countIn(&none, left.Number(row))
				case partners > 1:
					countIn(&several, left.Number(row))
				}
			}
			return each(k.how.chosen(k.test.tested(k.job, k.candidates(left, right)), counted), emit)
		})
		for _, w := range []loaders.Warning{none, several} {
			if err == nil && w.Count > 0 && k.how.givesPairs() {
				k.job.layer.log.add(w)
			}
		}
		return err
	})
}

func (k *keyJoin) warning(format string) loaders.Warning {
	return loaders.Warning{Kind: loaders.WarnAttribute, Path: k.left.Describe().Name, Message: fmt.Sprintf(format, k.right.Describe().Name)}
}

// countIn adds a row to those of a warning.
func countIn(w *loaders.Warning, number int) {
	if w.Count == 0 {
		w.Row = number
	}
	w.Count++
}

// candidates yields the pairs of a batch whose keys match, and each row that has none. A key may have any number of
// rows on both sides, so the blocks are no longer than the batch, or than a block of any other join.
func (k *keyJoin) candidates(left lookedUp, right *keyTable) iter.Seq2[matchBlock, error] {
	oneWillDo := !k.how.givesPairs() && !k.test.given()
	mixed := slices.Contains(k.kinds, asValue)
	return produced(func(emit func(matchBlock) error) error {
		matches := make([]match, 0, left.Len)
		add := func(m match) (err error) {
			if len(matches) >= max(left.Len, longestBlock) {
				err = emit(matchBlock{matches: matches, left: takerOf(left.Batch), right: takerOf(right.rows)})
				matches = make([]match, 0, len(matches))
			}
			matches = append(matches, m)
			return err
		}
		for row, first := range left.first {
			matched := false
			for other := first; other != noRow && (!matched || !oneWillDo); other = right.next[other] {
				if mixed && k.textsDiffer(left.Batch, row, right.rows, other) {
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
		return emit(matchBlock{matches: matches, left: takerOf(left.Batch), right: takerOf(right.rows)})
	})
}

// textsDiffer reports whether two rows have the same key only because different texts spell one number.
func (k *keyJoin) textsDiffer(left *column.Batch, row int, right *column.Batch, other int) bool {
	for i, kind := range k.kinds {
		if kind != asValue {
			continue
		}
		a, b := left.Column(k.fields[leftSide][i]).Value(row), right.Column(k.fields[rightSide][i]).Value(other)
		if a.Kind == column.IsText && b.Kind == column.IsText && a.Text != b.Text {
			return true
		}
	}
	return false
}
