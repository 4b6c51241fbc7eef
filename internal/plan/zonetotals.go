package plan

import (
	"slices"

	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// zoneTotals is the totals of a table of zones. A cell is one class in one zone. Cells are numbered as they first occur,
// and those of a zone are linked in that order.
type zoneTotals struct {
	*tally
	dimension geom.Dimension
	table     *Table
	zones     []zoneCells
	cells     []cell
	later     map[cellKey]int // the cells that are not the first of their zone

	// Scratch memory of count.
	features []int
	weights  []aggregate.Weight
}

type zoneCells struct {
	first, last int // noRow if it has none
	firstClass  int // that of the first cell, which then need not be read
	area        float64
}

type cell struct {
	cellKey
	next int           // in its zone, or noRow
	size aggregate.Sum // the area or the length
}

type cellKey struct{ zone, class int }

func (s *summary) newTotals(zones *Table, classes *tally) *zoneTotals {
	empty := slices.Repeat([]zoneCells{{first: noRow}}, zones.index.Len())
	return &zoneTotals{tally: classes.withNewCells(), dimension: s.dimension, table: zones, zones: empty, later: map[cellKey]int{}}
}

// find returns the cell of a class in a zone, or noRow.
func (z *zoneTotals) find(key cellKey) int {
	if zone := &z.zones[key.zone]; zone.first == noRow || zone.firstClass == key.class {
		return zone.first
	}
	if found, ok := z.later[key]; ok {
		return found
	}
	return noRow
}

// cellOf is find, but adds the cell if need be.
func (z *zoneTotals) cellOf(key cellKey) int {
	if found := z.find(key); found != noRow {
		return found
	}
	added := len(z.cells)
	z.cells = append(z.cells, cell{cellKey: key, next: noRow})
	zone := &z.zones[key.zone]
	if zone.first == noRow {
		zone.first = added
		zone.firstClass = key.class
	} else {
		z.cells[zone.last].next = added
		z.later[key] = added
	}
	zone.last = added
	return added
}

// count adds some shares of a table's features, and returns the cell of each.
func (z *zoneTotals) count(shares []processor.Share, data *Table) (cells []int, err error) {
	z.features, z.weights = z.features[:0], z.weights[:0]
	for i := range shares {
		z.features = append(z.features, shares[i].Feature)
		z.weights = append(z.weights, aggregate.Weight{Size: shares[i].Size, Part: shares[i].Part})
	}
	b, err := data.take(z.features, z.parts)
	if err != nil {
		return nil, err
	}
	cells = z.classify(b)
	for i := range shares {
		share := &shares[i]
		cells[i] = z.cellOf(cellKey{share.Zone, cells[i]})
		switch z.dimension {
		case geom.Lines:
			z.cells[cells[i]].size.Add(share.Size)
		case geom.Areas:
			z.cells[cells[i]].size.Add(share.Covered)
			z.zones[share.Zone].area = share.ZoneArea
		}
	}
	z.add(cells, b, z.weights)
	return cells, nil
}

// A summaryRow is a feature of the result.
type summaryRow struct {
	zone, cell int // the cell is noRow if the zone has nothing in it
}

// rows yields a row for each cell, zone by zone, and one for each zone that has none.
func (z *zoneTotals) rows(yield func(summaryRow, error) bool) {
	for zone := range z.zones {
		if !z.table.has(zone) {
			continue
		}
		for c := z.zones[zone].first; ; c = z.cells[c].next {
			if !yield(summaryRow{zone, c}, nil) {
				return
			}
			if c == noRow || z.cells[c].next == noRow {
				break
			}
		}
	}
	if err := z.table.err(); err != nil {
		yield(summaryRow{}, err)
	}
}

// emitTotals emits the features of a table of zones, with the wanted parts of those.
func (s *summary) emitTotals(z *zoneTotals, wanted column.Parts, emit func(*column.Batch) error) error {
	if z.wide != nil {
		return s.emitWide(z, wanted, emit)
	}
	return each(inBlocks(z.rows, nil), func(rows []summaryRow) error {
		zones, classes := make([]int, len(rows)), make([]int, len(rows))
		for i, row := range rows {
			zones[i], classes[i] = row.zone, noRow
			if row.cell != noRow {
				classes[i] = z.cells[row.cell].class
			}
		}
		b, totals, err := s.gather(z, zones, rows, wanted)
		if err != nil {
			return err
		}
		b.Columns = named(s.fields, b.Columns, z.classes.Take(classes), totals)
		return emit(b)
	})
}

// gather returns the wanted parts of some zones, and the totals of some rows: the count, any sizes, and the aggregates.
func (s *summary) gather(z *zoneTotals, zones []int, rows []summaryRow, wanted column.Parts) (*column.Batch, []column.Column, error) {
	b, err := z.table.take(zones, wanted)
	if err != nil {
		return nil, nil, err
	}
	b.Columns = b.Columns[:len(s.zoneSchema.Fields)]
	cells := make([]int, len(rows))
	for i, row := range rows {
		cells[i] = row.cell
	}
	counts, aggregates, err := z.finish(cells)
	if err != nil {
		return nil, nil, err
	}
	return b, slices.Concat([]column.Column{counts}, z.sizes(rows, s.gauge), aggregates), nil
}

// sizes returns the SizeColumns of some rows.
func (z *zoneTotals) sizes(rows []summaryRow, g *units.Gauge) []column.Column {
	sizes, zoneAreas := make([]float64, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		if row.cell != noRow {
			sizes[i] = z.cells[row.cell].size.Value()
			zoneAreas[i] = z.zones[row.zone].area
		}
	}
	return SizeColumns(z.dimension, sizes, zoneAreas, g.Output)
}

// SizeColumns returns a summary's columns of the length, or of the area and the share, or none. The sizes and the areas
// of their zones are in the processor's units, from which output converts.
func SizeColumns(dimension geom.Dimension, sizes, zoneAreas []float64, output func(float64, geom.Dimension) float64) []column.Column {
	if dimension == geom.Points {
		return nil
	}
	converted := column.Column{Field: column.Field{Type: column.Float}, Floats: make([]float64, len(sizes))}
	shares := column.Column{Field: converted.Field, Floats: make([]float64, len(sizes))}
	for i, size := range sizes {
		if whole := zoneAreas[i]; dimension == geom.Areas {
			size = min(size, whole) // which the rounded parts may add up to more than
			if whole > 0 {
				shares.Floats[i] = size / whole
			}
		}
		converted.Floats[i] = output(size, dimension)
	}
	if dimension == geom.Lines {
		return []column.Column{converted}
	}
	return []column.Column{converted, shares}
}
