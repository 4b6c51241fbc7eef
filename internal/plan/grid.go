package plan

// The vertices of a grid lie on a lattice: each is two whole numbers times the lattice's steps. Neighbours compute a
// shared vertex from the same numbers, so they agree in every bit.

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
)

// Grid is the verb that lays cells over a layer's extent. The job's distance is that between the centres of neighbours.
type Grid struct{ Hexagons bool }

// maxCells is the most that a grid may have. So many fill some 20 GB, so more are taken for a mistake in the unit.
const maxCells = 100_000_000

// A tiling is a shape of cell, in steps of its lattice.
type tiling struct {
	step    geom.Point // for cells of size 1
	period  geom.Point // from one column, and from one row, to the next
	stagger float64    // how far every odd row lies to the east
	ring    []orb.Point
}

var (
	squares = tiling{
		step:   geom.Point{X: 1, Y: 1},
		period: geom.Point{X: 1, Y: 1},
		ring:   []orb.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}},
	}
	hexagons = tiling{
		step:    geom.Point{X: 0.5, Y: 0.5 / math.Sqrt(3)},
		period:  geom.Point{X: 2, Y: 3},
		stagger: 1,
		ring:    []orb.Point{{0, -2}, {1, -1}, {1, 1}, {0, 2}, {-1, 1}, {-1, -1}, {0, -2}},
	}
)

var gridSchema = column.Schema{Fields: []column.Field{{Name: "grid_col", Type: column.Int}, {Name: "grid_row", Type: column.Int}}}

// Bind checks the size against the input's system.
func (v Grid) Bind(j *Job) (Input, error) {
	if size := j.Distance.Value; !(size > 0) || math.IsInf(size, 1) {
		return nil, misuse.Errorf("the size %v is not a finite number above 0", size)
	}
	in, err := j.OpenSelected(Streamed)
	if err != nil {
		return nil, err
	}
	in = relabel(in, func(s *Schema) { s.footprint = s.footprint.widened(j.Distance.InUnitsOf(s.CRS)) })
	given := in.Describe()
	gauge, err := j.gauge(j.Measuring, given, geom.Lines)
	if err != nil {
		return nil, err
	}
	size, err := gauge.Distance(*j.Distance)
	if err != nil {
		return nil, err
	}
	r := resultOf(in, gridSchema, func(emit func(*column.Batch) error) error {
		sheet, err := j.sheetOf(in)
		if err != nil || sheet.Box.Empty() {
			return err
		}
		g, err := v.over(sheet, gauge, size)
		if err != nil {
			return given.errorAt(noRow, err)
		}
		return g.emit(func(b *column.Batch) error { return cmp.Or(j.ctx.Err(), emit(b)) })
	})
	r.MakesPolygons = true
	return j.Result(r), nil
}

// sheetOf reads an input, to find its extent.
func (j *Job) sheetOf(in Input) (meridian.Sheet, error) {
	extent := j.globeOf(in.Describe().CRS).NewExtent()
	err := each(j.read(in, Need{Parts: column.Parts{Geometry: true}}), func(b *column.Batch) error {
		for row := range b.Len {
			extent.Add(b.Geometry.At(row))
		}
		return nil
	})
	return extent.Sheet(), err
}

// A grid is a tiling whose steps are in the units of the coordinates, and the sheet that it covers.
type grid struct {
	tiling
	sheet meridian.Sheet
}

// over returns the grid of a size, which is in the gauge's units.
func (v Grid) over(sheet meridian.Sheet, gauge *units.Gauge, size float64) (*grid, error) {
	g := &grid{squares, sheet}
	if v.Hexagons {
		g.tiling = hexagons
	}
	box := sheet.Box
	onMap, err := gauge.Spacing(size, box)
	if err != nil {
		return nil, err
	}
	g.step = geom.Point{X: g.step.X * onMap.X, Y: g.step.Y * onMap.Y}

	columns := math.Ceil((box.MaxX-box.MinX)/(g.period.X*g.step.X)) + 1
	rows := math.Ceil((box.MaxY-box.MinY)/(g.period.Y*g.step.Y)) + 1
	const finest = 0x1p40 // steps from the origin, which leaves a cell 12 bits
	switch {
	case !(columns*rows <= maxCells):
		return nil, misuse.Errorf("a grid of that size would have %.3g cells, and the most is 100 million; is its unit right?", columns*rows)
	case !(max(-box.MinX, box.MaxX)/g.step.X <= finest && max(-box.MinY, box.MaxY)/g.step.Y <= finest):
		return nil, misuse.Errorf("cells of that size are too small to be told apart at these coordinates")
	case !box.Grow(2 * max(onMap.X, onMap.Y)).Finite():
		return nil, misuse.Errorf("cells of that size would have coordinates that are not finite")
	case sheet.West < sheet.East && (columns+1)*onMap.X > sheet.East-sheet.West:
		return nil, fmt.Errorf("a grid all round the globe would overlap itself; for one in degrees, add %s", wording.Option("polyq.Planar", "--planar"))
	}
	return g, nil
}

// covering returns the first and the last of the cells along one axis that cover the range from low to high. Cell i spans
// the lattice from i*period+from to i*period+to.
func covering(low, high, step, period, from, to float64) (first, last float64) {
	// The quotients are rounded, so each starts a cell further out, and the vertices themselves decide.
	first = math.Floor((low/step-to)/period) - 1
	for (first*period+to)*step <= low {
		first++
	}
	last = math.Ceil((high/step-from)/period) + 1
	for (last*period+from)*step >= high {
		last--
	}
	return first, max(first, last) // a range without length may lie on a border
}

// emit emits the cells from west to east, in rows from south to north.
func (g *grid) emit(emit func(*column.Batch) error) error {
	const batchCells = 1 << 13
	box, cell := g.sheet.Box, geom.BoxAround(geom.AsPoints(g.ring))
	ring := make([]orb.Point, len(g.ring))
	b := column.NewBatch(&gridSchema)
	south, north := covering(box.MinY, box.MaxY, g.step.Y, g.period.Y, cell.MinY, cell.MaxY)
	for row := south; row <= north; row++ {
		offset := g.stagger * math.Abs(math.Mod(row, 2))
		west, east := covering(box.MinX, box.MaxX, g.step.X, g.period.X, cell.MinX+offset, cell.MaxX+offset)
		for col := west; col <= east; col++ {
			for i, p := range g.ring {
				ring[i] = orb.Point{(col*g.period.X + offset + p[0]) * g.step.X, (row*g.period.Y + p[1]) * g.step.Y}
			}
			if (row == south || row == north) && !geom.ShapeOf(orb.Ring(ring)).Meets(box) {
				continue // only the box of a hexagon meets the extent
			}
			if err := b.Geometry.Build(func(to *column.Flat) error { return g.addCell(to, ring) }); err != nil {
				return err
			}
			b.Columns[0].Ints = append(b.Columns[0].Ints, int64(col))
			b.Columns[1].Ints = append(b.Columns[1].Ints, int64(row))
			if b.Len++; b.Len < batchCells {
				continue
			}
			if err := emit(b); err != nil {
				return err
			}
			b = column.NewBatch(&gridSchema)
			b.Geometry.Grow(batchCells, 2*batchCells, len(ring)*batchCells)
		}
	}
	return emit(b)
}

// addCell appends a cell, which is cut if it crosses the meridian. It may overwrite the ring.
func (g *grid) addCell(to *column.Flat, ring []orb.Point) error {
	if g.sheet.Overhangs(geom.BoxAround(geom.AsPoints(ring))) {
		return to.AddOrb(g.sheet.Cut(orb.Polygon{ring}))
	}
	to.Parts = append(to.Parts, column.Part{Form: column.Polygon, Count: 1})
	to.AddPath(column.Ring, ring...)
	return nil
}
