package plan

// Counts, lengths and aggregates take in one feature after another. Area cannot, since another feature may cover the same
// place, and how that is found depends on which layer is streamed.
//
// Where the zones are, the features of each come together, and the processor finds the area that they cover.
//
// Where the data are, every zone keeps its totals until the end. The polygons that count anywhere are united, class by
// class (internal/coverage), and the zones are measured against those unions. Of a tiling, that leaves only an outline to
// measure, and no pair of zone and feature is ever cut. But a predicate such as Covers may count a feature in one zone
// and not in another that it reaches into. Then it is the pieces that are united, for each cell. So it is under a
// condition on pairs, which has the data streamed whatever their size, since the processor would unite features that fail it.

import (
	"cmp"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/coverage"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/processor"
)

func (s *summary) produce(wanted column.Parts) Stream {
	zoneParts := partsAt(wanted, 0, s.zoneSchema)
	zoneParts.IDs, zoneParts.Geometry = wanted.IDs, wanted.Geometry
	totals := produced(func(emit func(*column.Batch) error) error {
		query := &processor.ShareQuery{
			ZonesLeft: s.zonesLeft, Predicate: s.predicate, Dimension: s.dimension, Surface: s.surface,
			Sizes: s.weighs || s.dimension == geom.Lines, Parts: s.apportions,
		}
		classes := s.grouper.newTally()
		if s.zonesLeft {
			return s.streamZones(query, classes, zoneParts, emit)
		}
		return s.streamData(query, classes, zoneParts, emit)
	})
	return s.balanced(totals)
}

// shares yields the features that count in each zone, for one chunk.
func (s *summary) shares(query *processor.ShareQuery, c *chunkPair) iter.Seq2[[]processor.Share, error] {
	found := processor.Shares(s.job.ctx, c.leftIndex, c.rightIndex, query, append(c.options, s.reaching...)...)
	return inBlocks(found, func(share processor.Share) int { return geom.CountVertices(share.Piece) })
}

func (s *summary) streamZones(query *processor.ShareQuery, classes *tally, zoneParts column.Parts, emit func(*column.Batch) error) error {
	return s.run(s.job, zoneParts, s.grouper.parts, func(c *chunkPair) (err error) {
		totals := s.newTotals(c.left, classes)
		if s.dimension == geom.Areas && query.Class == nil {
			query.Sizes = true
			if query.Class, err = totals.classOf(c.right); err != nil {
				return err
			}
		}
		err = each(s.shares(query, c), func(shares []processor.Share) error {
			_, err := totals.count(shares, c.right)
			return err
		})
		if err := cmp.Or(err, c.err()); err != nil {
			return err
		}
		return s.emitTotals(totals, zoneParts, emit)
	})
}

// classOf returns the function that gives the class of each row of a table, to any goroutine.
func (t *tally) classOf(data *Table) (func(row int) int, error) {
	if len(t.by) == 0 {
		return func(int) int { return 0 }, nil
	}
	var classes []int
	for rows := range slices.Chunk(column.UpTo(data.index.Len()), ChunkRows) {
		b, err := data.take(rows, t.parts)
		if err != nil {
			return nil, err
		}
		classes = append(classes, t.classify(b)...)
	}
	return func(row int) int { return classes[row] }, nil
}

func (s *summary) streamData(query *processor.ShareQuery, classes *tally, zoneParts column.Parts, emit func(*column.Batch) error) error {
	if s.dimension == geom.Areas {
		p := s.predicate
		_, inCopies := s.distances.Surface.(ground.Projected) // see globe.go
		query.Pieces = p != "" && p != processor.Intersects && p != processor.DWithin || inCopies || s.test.given()
	}
	polygons := coverage.New(s.job.ctx, s.job.Workers)
	defer polygons.Close()
	var totals *zoneTotals
	err := s.run(s.job, s.test.with(rightSide, s.grouper.parts), s.test.with(leftSide, zoneParts), func(c *chunkPair) error {
		if totals == nil {
			totals = s.newTotals(c.right, classes)
		}
		collected := noRow // the last feature that has been added to the polygons
		return each(s.shares(query, c), func(shares []processor.Share) error {
			shares, err := s.meetingConditions(shares, c)
			if err != nil {
				return err
			}
			cells, err := totals.count(shares, c.left)
			for i := 0; i < len(cells) && err == nil && s.dimension == geom.Areas; i++ {
				switch share := &shares[i]; {
				case query.Pieces && share.Piece != nil:
					err = polygons.Add(cells[i], share.Piece)
				case !query.Pieces && share.Feature != collected:
					collected = share.Feature
					err = collectFeature(polygons, totals.cells[cells[i]].class, c.left, collected)
				}
			}
			return err
		})
	})
	if err == nil && s.dimension == geom.Areas {
		err = polygons.Finish(func(unions coverage.Patches) error { return s.measure(query, unions, totals) })
	}
	if err != nil {
		return err
	}
	return s.emitTotals(totals, zoneParts, emit)
}

// meetingConditions returns those shares of a chunk of the data that meet the conditions on pairs.
func (s *summary) meetingConditions(shares []processor.Share, c *chunkPair) ([]processor.Share, error) {
	if !s.test.given() {
		return shares, nil
	}
	zones, features := make([]int, len(shares)), make([]int, len(shares))
	for i := range shares {
		zones[i], features[i] = shares[i].Zone, shares[i].Feature
	}
	passed, err := s.test.passing(c.right.take, c.left.take, zones, features)
	return pick(shares, processor.Share{}, passed), err
}

func collectFeature(polygons *coverage.Collector, class int, data *Table, row int) error {
	g, err := data.geometry(row, false)
	if err != nil {
		return err
	}
	return polygons.Add(class, orb.Clone(g)) // it shares its vertices with a whole batch, which would then be kept
}

// measure adds the area of some unions to the cells.
func (s *summary) measure(query *processor.ShareQuery, unions coverage.Patches, totals *zoneTotals) error {
	if query.Pieces {
		for i, polygon := range unions.Geometries {
			area, err := query.Area(polygon)
			if err != nil {
				return err
			}
			totals.cells[unions.Groups[i]].size.Add(area)
		}
		return nil
	}
	workers := processor.Workers(s.job.Workers)
	polygons, err := processor.New(unions.Geometries, processor.Invalid(processor.Trust), workers)
	if err != nil {
		return err
	}
	areas := &processor.ShareQuery{Dimension: geom.Areas, Surface: s.gauge.Surface, Sizes: true}
	hasData := processor.FilterRight(func(zone int) bool { return totals.zones[zone].first != noRow })
	return each(processor.Shares(s.job.ctx, polygons, totals.table.index, areas, workers, hasData), func(share processor.Share) error {
		if c := totals.find(cellKey{share.Zone, unions.Groups[share.Feature]}); c != noRow { // or else only a rounded corner reaches into the zone
			totals.zones[share.Zone].area = share.ZoneArea
			totals.cells[c].size.Add(share.Size)
		}
		return nil
	})
}
