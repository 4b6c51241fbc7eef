package polyq

// Whether a summary has an area, a length or neither goes by the geometries of its layers, and must be known before
// any row is written. A streamed layer is judged by its first geometries.

import (
	"slices"

	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/inventory"
)

// chooseMeasures sets what the query is to measure, which goes by the lower dimension of the two layers.
func (s *summary) chooseMeasures() (err error) {
	if s.gauge, err = newGauge(&s.layer.settings, s.zones.name, s.crs, nil); err != nil {
		return err
	}
	first, err := s.firstWithGeometry()
	if err != nil {
		return err
	}
	s.held = s.rightRows.dimension()
	ofData := first.dimension()
	dimension := min(ofData, s.held)
	if s.query.ZonesLeft {
		ofData = s.held
	}
	for _, request := range s.layer.aggregates {
		if err := request.CheckWeights(s.zones.name, s.data.name, dimension, ofData); err != nil {
			return err
		}
		s.query.Sizes = s.query.Sizes || request.Func.Weighted()
		s.query.Parts = s.query.Parts || request.Func == aggregate.Apportion
	}
	s.query.Dimension = dimension
	s.query.Surface = s.gauge.surface
	s.query.Sizes = s.query.Sizes || dimension == geom.Lines
	if dimension != geom.Points {
		extent := extentOf(first.index).Intersection(extentOf(s.rightRows.index))
		s.warnOfMeasures(s.gauge, "each "+sizeName(dimension)+" is", dimension, extent)
	}
	return nil
}

// firstWithGeometry loads the inputs, and returns the first streamed batch that has a geometry, or else the last.
// The batches that it looks at are still to come.
func (s *summary) firstWithGeometry() (*batch, error) {
	if err := s.load(); err != nil {
		return nil, err
	}
	var ahead []*batch
	next := s.nextLeft
	last := s.leftRows
	for last.wantedDimension() == geom.Nothing {
		b, err, more := next()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		if len(ahead) > 0 && (!s.query.ZonesLeft || last.wanted != nil && !slices.Contains(last.wanted, true)) {
			ahead = ahead[:len(ahead)-1] // it adds nothing to the result
		}
		ahead = append(ahead, b)
		last = b
	}
	s.nextLeft = func() (*batch, error, bool) {
		if len(ahead) == 0 {
			return next()
		}
		b := ahead[0]
		ahead[0] = nil
		ahead = ahead[1:]
		return b, nil, true
	}
	return last, nil
}

// wantedDimension returns the highest of the wanted rows. The index may hold others too.
func (r *indexedRows) wantedDimension() geom.Dimension {
	if r.wanted == nil || r.file != nil {
		return r.index.Dimension()
	}
	return r.highestDimension(r.has)
}

func (r *indexedRows) highestDimension(among func(row int) bool) geom.Dimension {
	highest := geom.Nothing
	for row, g := range r.table.Geometries {
		if among(row) && inventory.Vertices(g) > 0 {
			highest = max(highest, geom.Dimension(g.Dimensions()))
		}
	}
	return highest
}

// dimension returns the highest of the wanted rows. If they have none it is that of the others, so that a condition
// which no row meets changes no field. Without any geometry, the rows count as polygons.
func (r *indexedRows) dimension() geom.Dimension {
	if dimension := r.wantedDimension(); dimension != geom.Nothing {
		return dimension
	}
	if dimension := r.highestDimension(func(int) bool { return true }); dimension != geom.Nothing {
		return dimension
	}
	return geom.Areas
}
