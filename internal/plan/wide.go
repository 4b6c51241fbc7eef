package plan

// A wide result has no field for the last term of By. It has each total once for each value of that term, and one row for
// what would be several. The fields must be known before the first batch, so a first pass over the data finds the values.
//
// The tally is the same as for any result: a cell for each class. Only at the end are the cells of a row put side by side.

import (
	"errors"
	"slices"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/sorter"
	"github.com/polyq/polyq/internal/wording"
)

// maxWideValues is how many values may become fields. Most formats and spreadsheets hold only a few thousand fields.
const maxWideValues = 1000

// A pivot is the values that become fields, in the order of a sort. Each has a slot, which is its place in that order.
type pivot struct {
	labels []string       // by slot
	slots  map[string]int // by the key of the value
}

// newPivot reads the values of a grouper's last term.
func newPivot(data Node, g *grouper) (*pivot, error) {
	if len(g.by) == 0 {
		return nil, misuse.Errorf("%s needs %s", wording.Option("polyq.Wide", "--wide"), wording.Option("polyq.By", "--by"))
	}
	last := g.by[len(g.by)-1:]
	classes := aggregate.NewClasses([]column.Field{last[0].Field})
	err := each(data.Batches(data.Describe().lightNeed(partsOf(last))), func(b *column.Batch) error {
		classes.Of(columnsOf(b, last), column.UpTo(b.Len))
		if classes.Len() > maxWideValues {
			return misuse.Errorf("%s: %s has over %d values, which are too many for %s to make fields of",
				g.name, last[0].Name, maxWideValues, wording.Option("polyq.Wide", "--wide"))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	values := &classes.Take(column.UpTo(classes.Len()))[0]
	p := &pivot{slots: map[string]int{}}
	for slot, row := range sorter.Order([]sorter.Key{{Column: values}}, values.Len()) {
		p.slots[string(aggregate.AppendKey(nil, values, row))] = slot
		p.labels = append(p.labels, labelOf(values, row))
	}
	return p, nil
}

// labelOf returns what a value adds to the name of a field. A whole number is spelt the same in any type.
func labelOf(values *column.Column, row int) string {
	switch v := values.Value(row); v.Kind {
	case column.IsNull:
		return "null"
	case column.IsFloat:
		return string(column.AppendFloat(nil, v.Float))
	default:
		return string(v.AppendText(nil))
	}
}

// width returns the number of cells in a row.
func (p *pivot) width() int { return len(p.labels) }

// spreadFields returns each total once for each value.
func (p *pivot) spreadFields(totals []column.Field) (fields []column.Field) {
	uses := map[string]int{}
	for _, total := range totals {
		for _, label := range p.labels {
			field := total
			field.Name = unusedName(total.Name+"_"+label, uses)
			uses[field.Name]++
			fields = append(fields, field)
		}
	}
	return fields
}

// spread returns the columns of spreadFields. Each total that it is given has all the cells of the first row, then of the next.
func (p *pivot) spread(totals []column.Column, rows int) (columns []column.Column) {
	cells := make([]int, rows)
	for _, total := range totals {
		for slot := range p.width() {
			for row := range cells {
				cells[row] = row*p.width() + slot
			}
			columns = append(columns, total.Take(cells))
		}
	}
	return columns
}

// A wideLayout tells where the classes of a tally go. Those that agree in all terms but the last are one group.
type wideLayout struct {
	*pivot
	groups *aggregate.Classes
	places []widePlace // by class
}

type widePlace struct{ group, slot int }

// newWideLayout returns nil unless the result is wide.
func (g *grouper) newWideLayout() *wideLayout {
	if g.pivot == nil {
		return nil
	}
	return &wideLayout{pivot: g.pivot, groups: aggregate.NewClasses(g.writtenFields())}
}

// update places the classes that have occurred since the last call. A value that the first pass has not met is that of a
// row which counts nowhere, and has no slot.
func (w *wideLayout) update(classes *aggregate.Classes) {
	var added []int
	for class := len(w.places); class < classes.Len(); class++ {
		added = append(added, class)
	}
	var values []*column.Column
	for _, c := range classes.Take(added) {
		values = append(values, &c)
	}
	last := len(values) - 1
	var key []byte
	for row, group := range w.groups.Of(values[:last], column.UpTo(len(added))) {
		key = aggregate.AppendKey(key[:0], values[last], row)
		slot, known := w.slots[string(key)]
		if !known {
			slot = noRow
		}
		w.places = append(w.places, widePlace{group, slot})
	}
}

// A wideRow is a feature of a wide result.
type wideRow struct {
	zone, group int   // the group is noRow if the zone has nothing in it
	cells       []int // by slot; noRow for a value that does not occur
}

func (w *wideLayout) newRow(zone, group int) wideRow {
	return wideRow{zone, group, slices.Repeat([]int{noRow}, w.width())}
}

// put gives a row the cell of a class.
func (w *wideLayout) put(row *wideRow, class, cell int) error {
	slot := w.places[class].slot
	if slot == noRow {
		return errors.New("the data has changed since the first pass over it")
	}
	row.cells[slot] = cell
	return nil
}

// emitWide is emitTotals for a wide summary.
func (s *summary) emitWide(z *zoneTotals, wanted column.Parts, emit func(*column.Batch) error) error {
	w := z.wide
	return each(inBlocks(produced(z.wideRows), func(wideRow) int { return w.width() }), func(rows []wideRow) error {
		var zones, groups []int
		var long []summaryRow
		for _, row := range rows {
			zones = append(zones, row.zone)
			groups = append(groups, row.group)
			for _, cell := range row.cells {
				long = append(long, summaryRow{row.zone, cell})
			}
		}
		b, totals, err := s.gather(z, zones, long, wanted)
		if err != nil {
			return err
		}
		b.Columns = named(s.fields, b.Columns, w.groups.Take(groups), w.spread(totals, len(rows)))
		return emit(b)
	})
}

// wideRows emits a row for each group of each zone, in the order in which they first occur there.
func (z *zoneTotals) wideRows(emit func(wideRow) error) error {
	var rows []wideRow // of the present zone
	rowOf := map[int]int{}
	flush := func() error {
		for _, row := range rows {
			delete(rowOf, row.group)
		}
		err := each(listed(rows), emit)
		rows = rows[:0]
		return err
	}
	err := each(z.rows, func(long summaryRow) error {
		if len(rows) > 0 && rows[0].zone != long.zone {
			if err := flush(); err != nil {
				return err
			}
		}
		if long.cell == noRow {
			return emit(z.wide.newRow(long.zone, noRow))
		}
		class := z.cells[long.cell].class
		group := z.wide.places[class].group
		if _, known := rowOf[group]; !known {
			rowOf[group] = len(rows)
			rows = append(rows, z.wide.newRow(long.zone, group))
		}
		return z.wide.put(&rows[rowOf[group]], class, long.cell)
	})
	if err != nil {
		return err
	}
	return flush()
}
