package job

import (
	"maps"
	"slices"

	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
)

// Tally is the totals of some of the features in a zone. Tallies may be merged in any order and grouping, and give the
// same bits. The zero value has no feature.
type Tally struct {
	zoneArea float64
	classes  map[string]*classTally // by their keys
}

// classTally is the totals of one class.
type classTally struct {
	count    int
	first    int   // the least row, if count is not 0
	values   []any // of the class, as that row has them
	partials []aggregate.Partial

	sizes   aggregate.ExactSum // of what each feature shares with the zone
	largest float64            // of those
	united  aggregate.ExactSum // the areas of the unions of patches
}

// Tally returns that of one result.
func (w *Worker) Tally(r Result) Tally {
	by := len(w.Totals.By)
	c := &classTally{count: 1, first: r.Right, values: r.Values[:by], largest: r.Weight.Size}
	if r.Weight.Size != 0 {
		c.sizes = aggregate.ExactProduct(r.Weight.Size, 1)
	}
	for i := range w.summary.columns {
		c.partials = append(c.partials, w.summary.columns[i].Partial(r.Right, r.Values[by+i], r.Weight))
	}
	return Tally{zoneArea: r.ZoneArea, classes: map[string]*classTally{w.classKey(r.Values): c}}
}

// Merge adds another tally of the same zone, and leaves that as it is.
func (t *Tally) Merge(other Tally, columns []aggregate.Column) {
	t.zoneArea = max(t.zoneArea, other.zoneArea)
	if t.classes == nil {
		t.classes = map[string]*classTally{}
	}
	for key, class := range other.classes {
		if t.classes[key] == nil {
			t.classes[key] = new(classTally)
		}
		t.classes[key].merge(class, columns)
	}
}

func (c *classTally) merge(other *classTally, columns []aggregate.Column) {
	c.united.Add(other.united)
	if other.count == 0 {
		return
	}
	if c.count == 0 {
		c.partials = make([]aggregate.Partial, len(columns))
	}
	if c.count == 0 || other.first < c.first {
		c.first = other.first
		c.values = other.values
	}
	c.count += other.count
	c.sizes.Add(other.sizes)
	c.largest = max(c.largest, other.largest)
	for i := range columns {
		columns[i].Merge(&c.partials[i], &other.partials[i])
	}
}

// Row is the totals of one class in a zone, or those of a zone that has no feature.
type Row struct {
	Class      []any
	Count      int
	Size       float64 // the area or the length, in the unit of the output
	Share      float64
	Aggregates []any
}

// Dimension returns that of the sizes of a summary.
func (w *Worker) Dimension() geom.Dimension { return w.summary.query.Dimension }

// Rows returns the rows of a zone, given its whole tally. There is at least one. They come in the order in which the
// data first have their classes there.
func (w *Worker) Rows(zone int, t Tally) ([]Row, error) {
	classes := slices.SortedFunc(maps.Values(t.classes), func(a, b *classTally) int { return a.first - b.first })
	if len(classes) == 0 {
		nothing := &classTally{values: make([]any, len(w.Totals.By)), partials: make([]aggregate.Partial, len(w.summary.columns))}
		classes = append(classes, nothing)
	}
	rows := make([]Row, len(classes))
	for i, c := range classes {
		row := Row{Class: c.values, Count: c.count, Size: c.sizes.Value()}
		if w.Dimension() == geom.Areas && t.zoneArea > 0 {
			// The union lies between its largest piece and their sum, which are not rounded by clipping. So one
			// feature gives just its own area, and one that covers the zone a share of just 1.
			row.Size = min(max(c.united.Value(), c.largest), row.Size, t.zoneArea)
			row.Share = row.Size / t.zoneArea
		}
		row.Size = units.Convert(row.Size, w.Dimension(), w.summary.metres, w.Totals.Unit)
		for k := range w.summary.columns {
			value, err := w.summary.columns[k].Finish(&c.partials[k])
			if err != nil {
				return nil, w.rowError(Left, zone, err)
			}
			row.Aggregates = append(row.Aggregates, value)
		}
		rows[i] = row
	}
	return rows, nil
}
