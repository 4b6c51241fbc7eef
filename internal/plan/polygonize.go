package plan

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
)

// Polygonize is the verb that gives the faces that the lines of a layer enclose. They have no fields.
type Polygonize struct{}

// Bind opens the layer.
func (Polygonize) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Streamed)
	if err != nil {
		return nil, err
	}
	produce := func(emit func(*column.Batch) error) error {
		lines, err := j.linesOf(in)
		if err != nil {
			return err
		}
		cutter := cut.Cutter{Cancelled: func() bool { return j.ctx.Err() != nil }}
		sheet := j.joinOnSheet(in.Describe().CRS, lines)
		var faces []orb.Polygon
		for _, face := range cutter.Polygonize(lines) {
			geom.EachPolygon(sheet.Cut(face), func(piece orb.Polygon) { faces = append(faces, piece) })
		}
		if err := j.ctx.Err(); err != nil {
			return err
		}
		if len(faces) == 0 && len(lines) > 0 {
			j.warnOfRows(in.Describe(), rowCount{first: noRow, count: 1}, "the lines enclose nothing; those that stop short of each other are not joined")
		}
		return emitPolygons(faces, emit)
	}
	r := resultOf(in, column.Schema{}, produce)
	r.MakesPolygons = true
	return j.Result(r), nil
}

// linesOf returns the geometries of an input that have lines or rings. It warns of points, or fails if there are only those.
func (j *Job) linesOf(in Input) (lines []orb.Geometry, err error) {
	var points rowCount
	err = each(j.read(in, Need{Parts: column.Parts{Geometry: true}}), func(b *column.Batch) error {
		for row := range b.Len {
			switch g := b.Geometry.At(row); g.Dimension() {
			case geom.Points:
				points.add(b.Number(row))
			case geom.Lines, geom.Areas:
				lines = append(lines, g.Orb())
			}
		}
		return nil
	})
	if err == nil && len(lines) == 0 && points.count > 0 {
		return nil, fmt.Errorf("%s has only points, which enclose nothing", in.Describe().Name)
	}
	j.warnOfRows(in.Describe(), points, "a point encloses nothing, and is left out")
	return lines, err
}

// emitPolygons emits rows that have a polygon each, and no fields.
func emitPolygons(polygons []orb.Polygon, emit func(*column.Batch) error) error {
	vertices := func(p orb.Polygon) int { return geom.CountVertices(p) }
	return each(inBlocks(listed(polygons), vertices), func(block []orb.Polygon) error {
		geometries, err := geometriesOf(block, func(p orb.Polygon) orb.Geometry { return p }, nil)
		if err != nil {
			return err
		}
		return emit(&column.Batch{Len: len(block), Geometry: geometries})
	})
}
