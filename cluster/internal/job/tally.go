package job

// The totals of one class in a zone are a cell of package aggregate. Besides the user's aggregates, it has columns for
// all else that a summary keeps: the values of the class, and the measures below. So there is one way to merge totals,
// and it gives the same bits in any order and grouping.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/plan"
)

// The measures, which are the first columns of a cell.
const (
	countAt    = iota // of the features
	firstAt           // their least row
	sizesAt           // the sum of what each shares with the zone
	largestAt         // of those sizes
	zoneAreaAt        // 0 if the zone has none
	unitedAt          // the sum of the areas of the unions of patches
	measures
)

var measureColumns = [measures]aggregate.Column{
	countAt:    {Func: aggregate.Total, Output: column.Field{Type: column.Int}},
	firstAt:    {Func: aggregate.Min, Output: column.Field{Type: column.Int}},
	sizesAt:    {Func: aggregate.Total, Output: column.Field{Type: column.Float}},
	largestAt:  {Func: aggregate.Max, Output: column.Field{Type: column.Float}},
	zoneAreaAt: {Func: aggregate.Max, Output: column.Field{Type: column.Float}},
	unitedAt:   {Func: aggregate.Total, Output: column.Field{Type: column.Float}},
}

// Tally is the totals of some of the features in a zone, by the keys of their classes. The zero value has no feature.
type Tally struct{ classes map[string]encodedCells }

// encodedCells is cells that are yet to be merged, one after another.
type encodedCells struct {
	data   []byte
	merged int // the length of data when it was last one cell
}

// Tally returns that of one result.
func (w *Worker) Tally(r Result) Tally {
	size := column.FloatValue(r.Size)
	own := [measures]column.Value{
		countAt: column.IntValue(1), firstAt: column.IntValue(int64(r.Right)),
		sizesAt: size, largestAt: size, zoneAreaAt: column.FloatValue(r.ZoneArea),
	}
	return w.summary.tallyOf(w.summary.classKey(r.Values), slices.Concat(own[:], r.Values), r.Right, aggregate.Weight{Size: r.Size, Part: r.Part})
}

// tallyOf returns the tally of one row, given a stored value for each column of a cell.
func (g *Grouper) tallyOf(class string, values []column.Value, number int, weight aggregate.Weight) Tally {
	inputs := make([]*column.Column, len(values))
	for k, value := range values {
		inputs[k] = row.Column(g.inputs[k], value)
	}
	cells := aggregate.NewCells(g.columns)
	cells.Add([]int{0}, inputs, []int{0}, []int{number}, []aggregate.Weight{weight})
	return Tally{map[string]encodedCells{class: {data: cells.AppendEncoded(nil, 0)}}}
}

// Merge adds another tally of the same zone to t, and leaves that as it is. The cells of a class are merged only once
// they have doubled, or a large set of distinct values would be decoded again for each feature.
func (g *Grouper) Merge(t *Tally, other Tally) error {
	if t.classes == nil {
		t.classes = map[string]encodedCells{}
	}
	for key, more := range other.classes {
		class := t.classes[key]
		class.data = append(class.data, more.data...)
		if len(class.data) > 2*class.merged {
			cells := aggregate.NewCells(g.columns)
			if err := class.mergeInto(cells, 0); err != nil {
				return err
			}
			class.data = cells.AppendEncoded(nil, 0)
			class.merged = len(class.data)
		}
		t.classes[key] = class
	}
	return nil
}

func (e encodedCells) mergeInto(cells *aggregate.Cells, cell int) (err error) {
	for rest := e.data; len(rest) > 0 && err == nil; {
		rest, err = cells.MergeEncoded(cell, rest)
	}
	return err
}

// Rows returns the rows of a zone, given its whole tally, with the fields of [Grouper.Fields] for no fields of the zones.
// There is at least one. They are ranked in the order in which the data first have their classes there.
func (w *Worker) Rows(zone int, t Tally) ([]row.Row, error) {
	s := w.summary
	cells := aggregate.NewCells(s.columns)
	numbers := make([]int, max(len(t.classes), 1)) // a zone with nothing in it has a cell without rows
	for i, key := range slices.Sorted(maps.Keys(t.classes)) {
		numbers[i] = i
		if err := t.classes[key].mergeInto(cells, i); err != nil {
			return nil, err
		}
	}
	_, totals, err := cells.Finish(numbers)
	if err != nil {
		return nil, w.rowError(Left, zone, err)
	}
	class, aggregates := totals[measures:][:s.by], totals[measures+s.by:]
	columns := slices.Concat(class, []column.Column{totals[countAt]}, w.sizes(totals), aggregates)

	first := totals[firstAt].Ints
	slices.SortFunc(numbers, func(a, b int) int { return cmp.Compare(first[a], first[b]) })
	rows := make([]row.Row, len(numbers))
	for rank, i := range numbers {
		rows[rank] = row.Row{Key: row.Key{Number: zone, Rank: rank}, Values: row.ValuesOf(columns, i)}
	}
	return rows, nil
}

// sizes returns the columns of the sizes of some finished cells.
func (w *Worker) sizes(totals []column.Column) []column.Column {
	dimension := w.plan.Dimension()
	sizes := totals[sizesAt].Floats
	if dimension == geom.Areas {
		// The union lies between its largest piece and their sum, which are not rounded by clipping. So one
		// feature gives just its own area, and one that covers the zone a share of just 1.
		for i, sum := range sizes {
			sizes[i] = min(max(totals[unitedAt].Floats[i], totals[largestAt].Floats[i]), sum)
		}
	}
	return plan.SizeColumns(dimension, sizes, totals[zoneAreaAt].Floats, w.summary.gauge.Output)
}

// EncodeTally returns the bytes of a tally.
func EncodeTally(t Tally) ([]byte, error) {
	var e wire.Encoder
	wire.Put(&e, slices.Sorted(maps.Keys(t.classes)), func(key string) {
		e.Text(key)
		e.Text(string(t.classes[key].data))
	})
	return e.Finish()
}

// DecodeTally returns the tally of some bytes.
func DecodeTally(data []byte) (Tally, error) {
	d := wire.NewDecoder(data)
	t := Tally{classes: map[string]encodedCells{}}
	wire.Get(d, func() string {
		key := d.Text()
		t.classes[key] = encodedCells{data: []byte(d.Text())}
		return key
	})
	return t, d.Finish()
}
