package polyq

// Where the data are streamed, every zone keeps its totals until the end. Counts, lengths and aggregates take in one
// feature after another, in the order of their rows. Area cannot, since a later feature may cover the same ground. So
// the polygons that count anywhere are united, class by class (internal/coverage), and the zones are measured against
// those unions. Of a tiling, that leaves only an outline to measure, and no pair of zone and feature is ever cut.
//
// A predicate such as Covers may count a feature in one zone and not in another that it reaches into. Then it is
// the pieces that are united, for each class of each zone.

import (
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/coverage"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// dataSummary is a summary whose data are streamed.
type dataSummary struct {
	*summary
	totals []zoneTotals        // by zone
	ground *coverage.Collector // nil unless area is measured

	// Where pieces are united: the cell that each group of the collector stands for, and the other way round.
	cells  []cellKey
	groups map[cellKey]int
}

type cellKey struct{ zone, class int }

func (s *summary) streamData(emit emitter) error {
	d := &dataSummary{summary: s, totals: make([]zoneTotals, s.rightRows.index.Len()), groups: map[cellKey]int{}}
	if s.query.Dimension == geom.Areas {
		d.ground = coverage.New(s.ctx, s.layer.workers)
		defer d.ground.Close()
		p := s.layer.predicate
		s.query.Pieces = p != "" && p != Intersects && p != DWithin || s.distances.searchesCopies()
	}
	if err := s.eachBatch(d.addBatch); err != nil {
		return err
	}
	if err := d.measureGround(); err != nil {
		return err
	}
	rows := func(yield func(summaryRow, error) bool) {
		for zone := range s.rightRows.each {
			if !d.totals[zone].yieldRows(zone, yield) {
				return
			}
		}
	}
	return drain(s.run, rows, s.writer(emit, s.rightRows))
}

func (d *dataSummary) addBatch(data, zones *processor.Layer, options []processor.Option) error {
	defer addTime(&d.stats.Query, time.Now())
	feature := processor.NoRow
	class := 0
	for found, err := range d.shares(data, zones, options) {
		if err != nil {
			return err
		}
		if found.Feature != feature {
			feature = found.Feature
			if class, err = d.beginFeature(feature); err != nil {
				return err
			}
		}
		if err := d.count(&d.totals[found.Zone], class, &found); err != nil {
			return err
		}
		if found.Piece != nil {
			if err := d.addPiece(found.Zone, class, found.Piece); err != nil {
				return err
			}
		}
	}
	return nil
}

// beginFeature reads a feature that counts in some zone, collects its polygons, and returns its class.
func (d *dataSummary) beginFeature(row int) (class int, err error) {
	if err := d.grouping.read(d.leftRows, row); err != nil {
		return 0, err
	}
	class = d.grouping.class()
	if d.ground == nil || d.query.Pieces {
		return class, nil
	}
	g, err := d.leftRows.geometry(row)
	if err != nil {
		return 0, err
	}
	if d.data.stream != nil {
		g = orb.Clone(g) // it may share its array with the whole batch, which would then be kept
	}
	return class, d.ground.Add(class, g)
}

// addPiece collects a piece, under a group that stands for its cell.
func (d *dataSummary) addPiece(zone, class int, piece orb.Geometry) error {
	key := cellKey{zone, class}
	group, ok := d.groups[key]
	if !ok {
		group = len(d.cells)
		d.groups[key] = group
		d.cells = append(d.cells, key)
	}
	return d.ground.Add(group, piece)
}

// measureGround adds the area that has been collected to the cells.
func (d *dataSummary) measureGround() error {
	defer addTime(&d.stats.Query, time.Now())
	switch {
	case d.ground == nil:
		return nil
	case d.query.Pieces:
		return d.ground.Finish(d.measurePieces)
	}
	query := &processor.ShareQuery{Dimension: geom.Areas, Surface: d.gauge.surface, Sizes: true}
	return d.ground.Finish(func(unions coverage.Patches) error { return d.measureClasses(query, unions) })
}

func (d *dataSummary) measurePieces(unions coverage.Patches) error {
	for i, polygon := range unions.Geometries {
		area, err := d.query.Area(polygon)
		if err != nil {
			return err
		}
		key := d.cells[unions.Groups[i]]
		d.totals[key.zone].find(key.class).size.Add(area)
	}
	return nil
}

func (d *dataSummary) measureClasses(query *processor.ShareQuery, unions coverage.Patches) error {
	workers := processor.Workers(d.layer.workers)
	polygons, err := processor.New(unions.Geometries, processor.Invalid(Trust), workers)
	if err != nil {
		return err
	}
	hasData := func(zone int) bool { return len(d.totals[zone].cells) > 0 }
	for found, err := range processor.Shares(d.ctx, polygons, d.rightRows.index, query, workers, processor.FilterRight(hasData)) {
		if err != nil {
			return err
		}
		zone := &d.totals[found.Zone]
		if c := zone.find(unions.Groups[found.Feature]); c != nil { // or else only a rounded corner reaches into the zone
			zone.area = found.ZoneArea
			c.size.Add(found.Size)
		}
	}
	return nil
}
