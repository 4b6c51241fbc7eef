package polyq

// A summary streams the layer that has more rows, and holds the other. This file sets the job up, and makes its
// features. The two ways of doing the work are in summaryzones.go and summarydata.go.

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Summarize returns each zone, in order, with its geometry, its id and its fields, and with totals of the data in it:
//
//	count    how many features count in the zone
//	area     for polygons, the ground that they cover in it, each bit of it once
//	share    that, as a part of the zone's area, from 0 to 1
//	length   for lines, the sum of their lengths in it
//
// A feature counts where it shares some area or length with the zone, and a point where the zone covers it, unless
// [Predicate] says otherwise. A zone with nothing in it is kept. With [By], a zone comes once for each class that it
// has, or once with nulls if it has none. A field of the zones whose name clashes gets "_left", and one of By "_right".
//
// It takes the options [By], [Aggregate], [Predicate], [Distance], [Units], [Geodesic], [Where], [Select], [OnLeft],
// [OnRight], [CRS], [IgnoreCRS] and [Workers]. The zones are the left layer.
func Summarize(zones, data *Layer, options ...Option) *Layer {
	l := newJob("Summarize", callSummarize, options, zones, data)
	l.err = cmp.Or(l.err, l.checkJoin(cmp.Or(l.predicate, Intersects)))
	l.job = startSummary
	return l
}

// Predicate makes [Summarize] count the features for which "zone PREDICATE feature" holds. With [Covers], for one,
// only those that lie wholly in a zone count. [DWithin] needs [Distance].
func Predicate(p processor.Predicate) Option {
	return option("Predicate", callSummarize, func(s *settings) { s.predicate = p })
}

// summary is a Summarize in one run. The left input of its pairing is the one that is streamed.
type summary struct {
	*pairing
	zones, data *input
	grouping    *grouping
	gauge       *gauge
	query       processor.ShareQuery
	held        geom.Dimension     // of the layer that is not streamed
	reaching    []processor.Option // for DWithin
}

func startSummary(r *run) (*result, error) {
	s, err := r.openSummary()
	if err != nil {
		return nil, err
	}
	if err := s.chooseMeasures(); err != nil {
		return nil, err
	}
	if r.layer.distance != nil {
		if err := s.setReach(); err != nil {
			return nil, err
		}
	}
	each := s.streamData
	if s.query.ZonesLeft {
		each = s.streamZones
	}
	return &result{schema: s.schema(), each: each}, nil
}

// openSummary opens the two inputs, and checks the fields that the options name.
func (r *run) openSummary() (*summary, error) {
	zoneRows, err := r.sourceRows(r.layer.inputs[0])
	if err != nil {
		return nil, err
	}
	dataRows, err := r.sourceRows(r.layer.inputs[1])
	if err != nil {
		return nil, err
	}
	zonesLeft := zoneRows >= dataRows
	p, err := r.openPairing(access(!zonesLeft), access(zonesLeft))
	if err != nil {
		return nil, err
	}
	s := &summary{pairing: p, zones: p.left, data: p.right}
	s.query.ZonesLeft = zonesLeft
	s.query.Predicate = r.layer.predicate
	if !zonesLeft {
		p.left, p.right = s.data, s.zones
		p.leftBatches = s.data.batches()
		p.onlyNearLeft = r.layer.distance == nil
		p.byDimension = true
	}
	return s, s.chooseFields()
}

// sourceRows returns the most rows that any source of a layer has. That stands for the size of a job's result, which
// is not known beforehand.
func (r *run) sourceRows(l *Layer) (rows int, err error) {
	look := newRun(r.ctx, nil, nil)
	defer look.end()
	for _, layer := range l.lineage() {
		if layer.source == nil || layer.check() != nil { // opening the layer will report that, if it matters
			continue
		}
		if table := layer.cache.table(); table != nil {
			rows = max(rows, table.Len())
			continue
		}
		if layer.source.spent() { // a job that has read it may have kept its result
			continue
		}
		contents, err := layer.source.open(look, layer.name, streamed)
		if err != nil {
			return 0, err
		}
		rows = max(rows, contents.rows)
	}
	r.stats.Read += look.stats.Read
	return rows, nil
}

// chooseFields makes the grouping. It may use any field of the data, since Select is about what is written.
func (s *summary) chooseFields() (err error) {
	selected := s.data.places
	s.data.places = s.rightOffered
	if s.grouping, err = newGrouping(s.data, &s.layer.settings); err != nil {
		return err
	}
	if !s.layer.selects && !s.layer.right.selects {
		return nil
	}
	for _, place := range selected {
		name := s.data.all.Fields[place].Name
		if _, err := s.zones.placeOf(name); err != nil && !slices.Contains(s.data.places, place) {
			return misuse.Errorf("a summary has the field %s of %s only through polyq.By or polyq.Aggregate", name, s.data.name)
		}
	}
	return nil
}

// setReach sets the distance of DWithin.
func (s *summary) setReach() (err error) {
	if s.reaching, err = s.reachOptions(); err != nil {
		return err
	}
	projected, ok := s.distances.surface.(ground.Projected)
	if !ok || s.query.Dimension == geom.Points {
		return nil
	}
	if s.query.Surface == nil {
		return misuse.Errorf("in %s, a summary by a distance on the ground needs polyq.Units", s.crs.Name())
	}
	s.query.Surface = projected.Ellipsoid // sizes too are measured in the copies that are searched
	return nil
}

// schema returns the fields of the zones, those of By, and then the totals.
func (s *summary) schema() loaders.Schema {
	totals := []loaders.Field{countField}
	if s.query.Dimension != geom.Points {
		totals = append(totals, loaders.Field{Name: sizeName(s.query.Dimension), Type: loaders.Float})
	}
	if s.query.Dimension == geom.Areas {
		totals = append(totals, loaders.Field{Name: "share", Type: loaders.Float})
	}
	totals = append(totals, s.grouping.outputs()...)
	fields := mergeFields(totals, []string{"_left", "_right"}, s.zones.schema().Fields, s.grouping.by)
	return loaders.Schema{CRS: s.crs, HasIDs: s.zones.all.HasIDs, Fields: slices.Concat(fields[len(totals):], totals)}
}

// shares yields the features that count in each zone, for the streamed batch in hand.
func (s *summary) shares(left, right *processor.Layer, options []processor.Option) iter.Seq2[processor.Share, error] {
	if found := min(s.leftRows.wantedDimension(), s.held); found > s.query.Dimension {
		err := fmt.Errorf("%s: from row %d on it has geometries with %s, and none before; "+
			"so large a layer must not mix dimensions, or must begin with its highest", s.left.name, s.leftRows.table.Offset, sizeName(found))
		return failed[processor.Share](err)
	}
	return processor.Shares(s.ctx, left, right, &s.query, append(options, s.reaching...)...)
}

// summaryRow is a feature of the result.
type summaryRow struct {
	zone     int // in its batch
	zoneArea float64
	*cell
}

// writer returns what drain needs to emit the rows of some zones.
func (s *summary) writer(emit emitter, zones *batch) func(summaryRow) error {
	var values []any
	return emitAs(emit, func(row summaryRow) (loaders.Feature, error) {
		f, err := zones.feature(row.zone, values[:0])
		values = s.grouping.appendClass(f.Values, row.class, &row.tally)
		values = append(values, row.count)
		switch size := row.size.Value(); {
		case s.query.Dimension == geom.Lines:
			values = append(values, s.gauge.output(size, geom.Lines))
		case s.query.Dimension == geom.Areas && row.zoneArea > 0:
			size = min(size, row.zoneArea) // which the rounded parts may add up to more than
			values = append(values, s.gauge.output(size, geom.Areas), size/row.zoneArea)
		case s.query.Dimension == geom.Areas:
			values = append(values, 0.0, 0.0)
		}
		values = s.grouping.appendAggregates(values, &row.tally)
		f.Values = values
		return f, err
	})
}
