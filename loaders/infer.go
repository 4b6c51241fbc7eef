package loaders

// In a shapefile, CSV or GeoJSON, a field may first appear, or change its type, in the last row, and the coordinate
// system may be named after it. This file is the first pass that settles the schema of such a file. conform.go gives
// batches that schema.

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A draftSource is a pass over a file whose schema is inferred. The request may change between batches.
type draftSource struct {
	record.Source
	request record.Request
}

func (s *draftSource) Next() (record.Job, error) { return s.Source.Next(s.request) }
func (*draftSource) Close() error                { return nil }
func (s *draftSource) format() record.Source     { return s.Source }

func (in *input) firstPass(ctx context.Context, geometry bool) (*draftSource, error) {
	source, err := in.newSource(ctx)
	attributes := !in.skipAttributes
	return &draftSource{source, record.Request{Geometry: geometry, Attributes: attributes, IDs: attributes, MaxRows: record.BatchRows}}, err
}

// A summary is what a first pass has found in the rows so far.
type summary struct {
	catalog   record.Catalog
	ids       record.Column
	system    rowSystem
	dimension geom.Dimension
	rows      int
}

func newSummary() *summary { return &summary{dimension: geom.Nothing} }

func (s *summary) add(b *record.Batch) error {
	for i := range b.Drafts {
		if err := s.catalog.Add(b.Drafts[i].Column); err != nil {
			return err
		}
	}
	s.ids.Merge(b.DraftID.Column)
	s.dimension = max(s.dimension, b.Dimension)
	s.rows += b.Len
	return s.system.add(b.Systems)
}

// A store is the batches that a first pass has kept.
type store struct {
	batches []*record.Batch
	bytes   int // that they take as drafts
	values  int // in those
}

// add keeps the latest batch, and reports whether all will fit in so many bytes when they have a cell for each field.
func (k *store) add(b *record.Batch, s *summary, room int) (fits bool, err error) {
	const nullSize = 13 // of text, the largest
	k.batches = append(k.batches, b)
	k.bytes += b.Size() + b.DraftID.Values.Size()
	for i := range b.Drafts {
		k.bytes += b.Drafts[i].Values.Size()
		k.values += b.Drafts[i].Values.Len()
	}
	fields := len(s.catalog.Columns())
	nulls := int64(s.rows)*int64(fields) - int64(k.values)
	if int64(k.bytes)+nullSize*nulls > int64(room) {
		return false, nil
	}
	return true, record.CheckDensity(s.rows, fields, k.values)
}

// infer makes the first pass, and keeps its batches if they fit in so many bytes.
func (in *input) infer(ctx context.Context, keep int) (*layer, error) {
	source, err := in.firstPass(ctx, keep > 0)
	if err != nil {
		return nil, err
	}
	s := newSummary()
	var kept store
	ahead := 0 // jobs that were begun with geometry before it was dropped, and are still to come
	p := newPass(source, in.workers, asDecoded)
	err = p.each(ctx, func(b *record.Batch) (err error) {
		if b.Rest == nil {
			ahead--
		}
		if err = s.add(b); err != nil || !source.request.Geometry {
			return err
		}
		if source.request.Geometry, err = kept.add(b, s, keep); !source.request.Geometry {
			kept = store{}
			ahead = p.queue.Len()
			if b.Rest != nil {
				ahead++
			}
		}
		return err
	})
	if err != nil && ahead > 0 { // the fault may be in geometry that fewer workers would have skipped
		return in.infer(ctx, 0)
	}
	if err != nil {
		return nil, err
	}
	l, err := in.inferredLayer(ctx, s, source.Header(), kept.batches)
	if err != nil || !source.request.Geometry {
		return l, err
	}
	l.warn(in.name, p.warnings)
	return l, l.makeResident(kept.batches, s, in.workers)
}

// inferredLayer returns the layer of a file that has been read to its end. batches are those kept, if any.
func (in *input) inferredLayer(ctx context.Context, s *summary, h record.Header, batches []*record.Batch) (*layer, error) {
	if err := cmp.Or(s.catalog.Add(h.Columns...), s.system.apply(&h), checkPlainPart(h)); err != nil {
		return nil, err
	}
	l := &layer{header: Header{CRS: CRS(h.CRS), Rows: s.rows, Dimension: s.dimension}}
	l.header.Tabular = h.Tabular
	for _, c := range s.catalog.Columns() {
		l.header.Fields = append(l.header.Fields, column.Field{Name: c.Name, Type: c.Type()})
	}
	if s.ids.Kinds != 0 {
		l.header.HasIDs = true
		l.header.ID.Type = s.ids.IDType()
	}
	if h.CRS == "" && (h.LonLat || h.Shared.CRS != "") {
		first, err := in.firstFeatures(ctx, s.rows, batches)
		if err != nil {
			return nil, err
		}
		l.header.CRS = assumeSystem(&h, first)
	}
	l.warn(in.name, h.Warnings, s.catalog.Warnings())
	l.scan = func(ctx context.Context, r driver.Request) (driver.Source, error) {
		return in.typedPass(ctx, conformer{&l.header.Schema, &s.catalog, s.ids, r.Parts}, s.rows)
	}
	return l, nil
}

// firstFeatures returns the geometries of the first batch of a first pass, whose end depends on the file's text alone.
// It returns nil if there are none, or if they have a fault, which a scan will report.
func (in *input) firstFeatures(ctx context.Context, rows int, kept []*record.Batch) (*column.Geometries, error) {
	switch {
	case rows == 0:
		return nil, nil
	case len(kept) > 0:
		return &kept[0].Geometry, nil
	}
	source, err := in.newSource(ctx)
	if err != nil {
		return nil, err
	}
	if job, err := source.Next(record.Request{Geometry: true, MaxRows: record.BatchRows}); err == nil {
		if b, err := job(); err == nil {
			return &b.Geometry, nil
		}
	}
	return nil, ctx.Err()
}

// assumeSystem returns the system of a file that names none: that of another layer's .prj, or WGS 84, if its first
// features bear that out. If a .prj is not used, it adds a warning to the header.
func assumeSystem(h *record.Header, first *column.Geometries) CRS {
	if shared := h.Shared; shared.CRS != "" {
		if first != nil && allWithin(first, shared.Extent.Pad(roundingSlack(shared.Extent))) {
			return CRS(shared.CRS)
		}
		message := "the .prj of this name belongs to " + shared.Owner + ", and is not used for features that lie elsewhere"
		h.Warnings.Add(record.Note{Kind: record.WarnCRS, Message: message}, -1)
	}
	if h.LonLat && first != nil && allWithin(first, degrees) {
		return AssumedWGS84
	}
	return ""
}

// degrees is the range of longitudes and latitudes. World maps overshoot it by rounding.
var degrees = orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}.Pad(1e-3)

// roundingSlack is how far outside a box its own points may come when they are written with fewer digits.
func roundingSlack(b orb.Bound) float64 { return 1e-6 * max(math.Abs(b.Min[0]), math.Abs(b.Min[1])) }

func allWithin(geometries *column.Geometries, box orb.Bound) bool {
	for row := range geometries.Len() {
		if slices.ContainsFunc(geometries.At(row).XY, func(p orb.Point) bool { return !box.Contains(p) }) {
			return false
		}
	}
	return true
}

// makeResident conforms the batches of a first pass, and serves all scans from them.
func (l *layer) makeResident(drafts []*record.Batch, s *summary, workers int) error {
	c := conformer{&l.header.Schema, &s.catalog, s.ids, l.header.All()}
	batches := make([]column.Batch, len(drafts))
	l.resident = true
	l.scan = func(_ context.Context, r driver.Request) (driver.Source, error) {
		return &residentSource{batches}, conformer{c.schema, c.catalog, c.ids, r.Parts}.fault()
	}
	return parallel.Each(workers, len(drafts), func(i int) error {
		err := c.conform(drafts[i])
		batches[i] = drafts[i].Batch
		drafts[i] = nil
		return err
	})
}

// A residentSource is a scan of batches in memory.
type residentSource struct{ rest []column.Batch }

func (s *residentSource) Next() (record.Job, error) {
	if len(s.rest) == 0 {
		return nil, io.EOF
	}
	b := &record.Batch{Batch: s.rest[0]}
	s.rest = s.rest[1:]
	return func() (*record.Batch, error) { return b, nil }, nil
}

func (*residentSource) Close() error { return nil }
