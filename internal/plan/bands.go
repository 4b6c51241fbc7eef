package plan

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/bands"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// Bands is the verb that makes the polygons between contour lines.
type Bands struct {
	Field     string // that holds the heights; empty for Z
	HasExtent bool   // a second input has the polygons to tile
}

// Bind opens the lines and the extent, and finds the field.
func (v Bands) Bind(j *Job) (Input, error) {
	s, err := v.open(j)
	if err != nil {
		return nil, err
	}
	given := s.left.Describe()
	parts := column.Parts{Geometry: true}
	if v.Field != "" && !given.hasLostItsFields() {
		field, err := given.find(v.Field)
		if err != nil {
			return nil, err
		}
		parts = parts.With(field)
		v.Field = given.Fields[field].Name
	}
	stem := cmp.Or(v.Field, "z")
	schema := column.Schema{Fields: []column.Field{{Name: stem + "_min", Type: column.Float}, {Name: stem + "_max", Type: column.Float}}}

	r := resultOf(s.left, schema, func(emit func(*column.Batch) error) error {
		made, err := v.build(j, s, parts)
		if err != nil {
			return err
		}
		return each(inBlocks(listed(made), func(b bands.Band) int { return geom.CountVertices(b.Polygon) }), func(block []bands.Band) error {
			b, err := batchOfBands(block, &schema)
			if err != nil {
				return err
			}
			return emit(b)
		})
	})
	r.CRS, r.MakesPolygons = s.crs, true
	if v.HasExtent {
		r.From = []Input{s.left, s.right}
		r.GeometryFrom = r.From
	}
	return j.Result(r), nil
}

// open returns the lines as the left side, and the extent, if there is one, as the right.
func (v Bands) open(j *Job) (s sides, err error) {
	if v.HasExtent {
		return j.openSides(Streamed, Held, nil)
	}
	if s.left, err = j.OpenSelected(Streamed); err == nil {
		s.crs = s.left.Describe().CRS
	}
	return s, err
}

func (v Bands) build(j *Job, s sides, parts column.Parts) ([]bands.Band, error) {
	given := s.left.Describe()
	lines, heights, err := v.readContours(j, s.left, parts)
	if err != nil {
		return nil, err
	}
	var polygons []orb.Geometry
	if v.HasExtent {
		if polygons, err = j.readExtent(s.right); err != nil {
			return nil, err
		}
	}
	sheet := j.joinOnSheet(s.crs, lines, polygons)

	var contours []bands.Contour
	for i, line := range lines {
		for _, stretch := range withoutCuts(sheet, line.(orb.LineString)) {
			contours = append(contours, bands.Contour{Line: geom.AsPoints(stretch), Height: heights[i]})
		}
	}
	options := bands.Options{Cancelled: func() bool { return j.ctx.Err() != nil }}
	if v.HasExtent {
		options.Extent = j.unite(polygons, options.Cancelled)
	}
	if s.crs.Degrees() && !j.Planar {
		options.Aspect = aspectOf(lines)
	}
	result, err := bands.Build(contours, options)
	if errors.Is(err, bands.ErrNoArea) {
		err = fmt.Errorf("%w; name the area to fill with %s", err, wording.Option("polyq.Extent", "--extent"))
	}
	if err != nil {
		return nil, given.errorAt(noRow, err)
	}
	if err := j.ctx.Err(); err != nil {
		return nil, err
	}
	if long := result.LongBridges; len(long) > 0 {
		j.warnOfContours(given, "contours are continued over long gaps, where the bands are a guess: %d in all, the longest from %s to %s",
			len(long), placeOf(sheet.Back(long[0].A)), placeOf(sheet.Back(long[0].B)))
	}
	var made []bands.Band
	for _, band := range result.Bands {
		geom.EachPolygon(sheet.Cut(band.Polygon), func(piece orb.Polygon) {
			band.Polygon = piece
			made = append(made, band)
		})
	}
	j.warnOfUndecided(given, s.crs, made)
	return made, nil
}

// aspectOf returns the length of a degree of longitude amid some lines, in degrees of latitude.
func aspectOf(lines []orb.Geometry) float64 {
	if latitude := orb.Collection(lines).Bound().Center().Y(); math.Abs(latitude) < 90 {
		return math.Cos(latitude * math.Pi / 180)
	}
	return 1
}

// readContours returns every line, and its height. The rings of a polygon count as lines.
func (v Bands) readContours(j *Job, in Input, parts column.Parts) (lines []orb.Geometry, heights []float64, err error) {
	given := in.Describe()
	field := slices.IndexFunc(given.Fields, func(f column.Field) bool { return v.Field != "" && f.Name == v.Field })
	var points rowCount
	err = each(j.read(in, Need{Parts: parts}), func(b *column.Batch) error {
		for row := range b.Len {
			hasPoints := false
			for rest := b.Geometry.At(row); len(rest.Parts) > 0; {
				part, path := rest.NextPath()
				hasPoints = hasPoints || part.Form == column.Point && len(path.XY) > 0
				if len(path.XY) < 2 {
					continue
				}
				var height float64
				var err error
				if field >= 0 {
					height, err = heightIn(&b.Columns[field], row)
				} else {
					height, err = heightOf(path)
				}
				if err != nil {
					return given.errorAt(b.Number(row), err)
				}
				lines = append(lines, orb.LineString(path.XY))
				heights = append(heights, height)
			}
			if hasPoints {
				points.add(b.Number(row))
			}
		}
		return nil
	})
	if err == nil && len(lines) == 0 && points.count > 0 {
		err = fmt.Errorf("%s has no lines, and so no contours", given.Name)
	}
	j.warnOfRows(given, points, "a point is no contour, and is left out")
	return lines, heights, err
}

// heightIn returns a cell as a height. Text that spells a number will do, since drawings often have no other type.
func heightIn(c *column.Column, row int) (float64, error) {
	if c.IsNull(row) {
		condition := `"` + strings.ReplaceAll(c.Name, `"`, `""`) + `" IS NOT NULL`
		return 0, fmt.Errorf("the height %s is null; to leave such lines out, add %s", c.Name, wording.OptionWith("polyq.Where", "--where", condition))
	}
	text := string(c.AppendText(nil, row))
	height, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(height) || math.IsInf(height, 0) {
		return 0, fmt.Errorf("the height %s is %q, which is not a finite number", c.Name, text)
	}
	return height, nil
}

// heightOf returns the Z of a line.
func heightOf(line column.Flat) (float64, error) {
	cure := "name the field of heights with " + wording.Option("polyq.HeightField", "--field")
	if len(line.Z) == 0 {
		return 0, errors.New("the line has no Z; " + cure)
	}
	low, high := slices.Min(line.Z), slices.Max(line.Z)
	switch {
	case math.IsNaN(low) || math.IsInf(low, 0):
		return 0, errors.New("the line has no Z at some vertex; " + cure)
	case low != high:
		return 0, fmt.Errorf("the line's Z varies from %v to %v, so it is no contour; %s", low, high, cure)
	}
	return low, nil
}

// readExtent returns the single polygons of an input.
func (j *Job) readExtent(in Input) (polygons []orb.Geometry, err error) {
	t, err := j.holdPolygons(in)
	if err != nil {
		return nil, err
	}
	err = t.eachGeometry(func(_ int, g orb.Geometry) error {
		geom.EachPolygon(g, func(p orb.Polygon) {
			if geom.CountVertices(p) > 0 {
				polygons = append(polygons, p)
			}
		})
		return nil
	})
	if err == nil && len(polygons) == 0 {
		err = fmt.Errorf("%s has no polygons, and so covers no ground", in.Describe().Name)
	}
	return polygons, err
}

func (j *Job) unite(polygons []orb.Geometry, cancelled func() bool) *geom.Shape {
	shapes := make([]*geom.Shape, len(polygons))
	for i, polygon := range polygons {
		shapes[i] = geom.ShapeOf(polygon)
	}
	cutter := cut.Cutter{Cancelled: cancelled, Workers: j.workers()}
	return geom.ShapeOf(cutter.Unite(shapes))
}

// warnOfUndecided gives the area of the undecided bands, and a corner of the largest.
func (j *Job) warnOfUndecided(given *Schema, system loaders.CRS, made []bands.Band) {
	first := slices.IndexFunc(made, bands.Band.Undecided)
	if first < 0 {
		return
	}
	var surface ground.Surface
	unit := "square units"
	if parsed := units.Parse(system); system.Degrees() && !j.Planar {
		surface, _ = units.Surface(parsed)
	}
	if surface != nil || units.Parse(system).Unit() == 1 {
		unit = "m²"
	}
	var total, largest float64
	at := made[first].Polygon[0][0]
	for _, b := range made[first:] {
		area, _, _ := sizeOf(surface, b.Polygon) // it fails only off the globe, where there is no area to count
		total += area
		if area > largest {
			largest, at = area, b.Polygon[0][0]
		}
	}
	amount := fmt.Sprintf("%.0f", total)
	if total < 1000 {
		amount = fmt.Sprintf("%.4g", total)
	}
	j.warnOfContours(given, "the contours leave an area of %s %s undecided, or contradict each other there, so both heights are null; the largest piece is at %s",
		amount, unit, placeOf(geom.PointOf(at)))
}

func (j *Job) warnOfContours(given *Schema, format string, args ...any) {
	j.layer.log.add(loaders.Warning{Kind: loaders.WarnGeometry, Path: given.Name, Message: fmt.Sprintf(format, args...), Row: noRow, Count: 1})
}

func placeOf(p geom.Point) string { return fmt.Sprintf("%.10g,%.10g", p.X, p.Y) }

func batchOfBands(block []bands.Band, schema *column.Schema) (b *column.Batch, err error) {
	b = column.NewBatch(schema)
	b.Len = len(block)
	for _, band := range block {
		for i, height := range [2]float64{band.Min, band.Max} {
			if math.IsInf(height, 0) {
				b.Columns[i].AppendNull()
			} else {
				b.Columns[i].AppendValue(column.FloatValue(height))
			}
		}
	}
	b.Geometry, err = geometriesOf(block, func(band bands.Band) orb.Geometry { return band.Polygon }, nil)
	return b, err
}
