package polyq

// Where the zones are streamed, the features of each come together and in the order of their rows. So a zone is
// written as soon as the next begins, and the processor finds the ground that its features cover (processor/covered.go).

import (
	"iter"

	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// cell is the totals of one class in one zone.
type cell struct {
	tally
	class int
	size  aggregate.Total // the area or the length
}

// zoneTotals is the cells of a zone, in the order in which their classes first occur.
type zoneTotals struct {
	area   float64
	cells  []cell
	places map[int]int // in cells, by class; nil while there are few
}

// fewClasses is how many cells are searched one by one.
const fewClasses = 16

// find returns the cell of a class, or nil if the zone has none. It is valid until the next is added.
func (z *zoneTotals) find(class int) *cell {
	if z.places != nil {
		if place, ok := z.places[class]; ok {
			return &z.cells[place]
		}
		return nil
	}
	for i := range z.cells {
		if z.cells[i].class == class {
			return &z.cells[i]
		}
	}
	return nil
}

// cell is find, but adds the cell if need be.
func (z *zoneTotals) cell(class int) *cell {
	if c := z.find(class); c != nil {
		return c
	}
	z.cells = append(z.cells, cell{class: class})
	if len(z.cells) > fewClasses {
		if z.places == nil {
			z.places = map[int]int{}
		}
		for i := len(z.places); i < len(z.cells); i++ {
			z.places[z.cells[i].class] = i
		}
	}
	return &z.cells[len(z.cells)-1]
}

// yieldRows yields the zone's rows, of which there is at least one. It returns false if yield does.
func (z *zoneTotals) yieldRows(zone int, yield func(summaryRow, error) bool) bool {
	if len(z.cells) == 0 {
		return yield(summaryRow{zone: zone, cell: new(cell)}, nil)
	}
	for i := range z.cells {
		if !yield(summaryRow{zone, z.area, &z.cells[i]}, nil) {
			return false
		}
	}
	return true
}

// count adds a share, whose feature the grouping has just read, to a zone.
func (s *summary) count(z *zoneTotals, class int, found *processor.Share) error {
	c := z.cell(class)
	z.area = found.ZoneArea
	switch s.query.Dimension {
	case geom.Lines:
		c.size.Add(found.Size)
	case geom.Areas:
		c.size.Add(found.Covered)
	}
	return s.grouping.add(&c.tally, aggregate.Weight{Size: found.Size, Part: found.Part})
}

func (s *summary) streamZones(emit emitter) error {
	classOf, err := s.classifyData()
	if err != nil {
		return err
	}
	if s.query.Dimension == geom.Areas {
		s.query.Sizes = true
		s.query.Class = classOf
	}
	return s.eachBatch(func(left, right *processor.Layer, options []processor.Option) error {
		return drain(s.run, s.rowsOfBatch(s.shares(left, right, options), classOf), s.writer(emit, s.leftRows))
	})
}

// classifyData returns the class of each row of the data, for any goroutine.
func (s *summary) classifyData() (func(row int) int, error) {
	if len(s.grouping.by) == 0 {
		return func(int) int { return 0 }, nil
	}
	classes := make([]int, s.rightRows.index.Len())
	for row := range s.rightRows.each {
		if err := s.grouping.read(s.rightRows, row); err != nil {
			return nil, err
		}
		classes[row] = s.grouping.class()
	}
	return func(row int) int { return classes[row] }, nil
}

// rowsOfBatch yields the rows of the zones in hand, given their shares.
func (s *summary) rowsOfBatch(shares iter.Seq2[processor.Share, error], classOf func(row int) int) iter.Seq2[summaryRow, error] {
	return func(yield func(summaryRow, error) bool) {
		zone := 0
		var totals zoneTotals
		finishZonesBefore := func(end int) bool {
			for ; zone < end; zone++ {
				if s.leftRows.has(zone) && !totals.yieldRows(zone, yield) {
					return false
				}
				totals = zoneTotals{}
			}
			return true
		}
		for found, err := range shares {
			if err == nil && !finishZonesBefore(found.Zone) {
				return
			}
			if err == nil {
				err = s.grouping.read(s.rightRows, found.Feature)
			}
			if err == nil {
				err = s.count(&totals, classOf(found.Feature), &found)
			}
			if err != nil {
				yield(summaryRow{}, err)
				return
			}
		}
		finishZonesBefore(s.leftRows.index.Len())
	}
}
