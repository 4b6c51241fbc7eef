package loaders

import (
	"cmp"
	"errors"
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/ordered"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A pass is one reading of an input from start to end, with its batches decoded ahead in parallel.
type pass struct {
	source   record.OldSource
	queue    *ordered.Queue[*record.OldBatch]
	declared *driver.OldLayer // nil if the schema must be inferred
	catalog  *record.Catalog  // if known beforehand, batches are conformed to it
	ended    error            // io.EOF or the source's error; nil while it has more
	warnings record.Warnings
}

func (in *input) start(parts record.Parts) (*pass, error) {
	source, err := in.source(parts)
	if err != nil {
		return nil, err
	}
	return &pass{source: source, declared: declared(source, parts), queue: ordered.New[*record.OldBatch](in.workers)}, in.checkOnlyLayer()
}

// next returns io.EOF after the last batch.
func (p *pass) next() (*record.OldBatch, error) {
	for p.ended == nil && !p.queue.Full() {
		var job record.OldJob
		job, p.ended = p.source.Next()
		if p.ended == nil {
			p.queue.Push(p.conformed(job))
		}
	}
	if p.queue.Len() == 0 {
		return nil, p.ended
	}
	b, err := p.queue.Pop()
	if err == nil {
		p.warnings.Merge(b.Warnings)
	}
	return b, err
}

// conformed extends a job to conform its batch to the catalog, if the pass has one.
func (p *pass) conformed(job record.OldJob) record.OldJob {
	if p.catalog == nil {
		return job
	}
	return func() (*record.OldBatch, error) {
		b, err := job()
		if err != nil {
			return nil, err
		}
		return b, p.catalog.Conform(b)
	}
}

// A summary is what is known of a file only once all of it has been read.
type summary struct {
	declared *driver.OldLayer // if set, the catalog is empty
	catalog  record.Catalog
	header   record.Header
	system   rowSystem
	rows     int
	hasIDs   bool
}

// summarize reads to the end of the pass. It calls visit with each batch and the summary so far.
func (p *pass) summarize(visit func(*summary, *record.OldBatch) error) (*summary, error) {
	s := &summary{declared: p.declared}
	if err := p.extend(s, visit); err != nil {
		return nil, err
	}
	return s, s.complete(p.source.Header())
}

// extend adds the batches of the pass to a summary of the rows before them.
func (p *pass) extend(s *summary, visit func(*summary, *record.OldBatch) error) error {
	for {
		b, err := p.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := s.catalog.Add(b.Columns); err != nil {
			return err
		}
		if err := s.system.add(b.Systems); err != nil {
			return err
		}
		s.rows += len(b.Geometries)
		s.hasIDs = s.hasIDs || b.IDs != nil
		if err := visit(s, b); err != nil {
			return err
		}
	}
}

// complete adds the header, once every row is in the summary.
func (s *summary) complete(header record.Header) error {
	s.header = header
	return cmp.Or(s.catalog.Add(s.header.Columns), s.system.apply(&s.header))
}

// schema returns the file's schema. Its first batch, or nil if it has none, shows whether WGS 84,
// or the system of another layer's .prj, can be assumed. If the latter cannot, it adds a warning to the header.
func (s *summary) schema(first *record.OldBatch) Schema {
	schema := Schema{Fields: publicFields(s.catalog.Fields()), CRS: CRS(s.header.CRS), HasIDs: s.hasIDs}
	if s.declared != nil {
		schema.Fields = publicFields(s.declared.Fields)
		schema.HasIDs = s.declared.HasIDs
	}
	if shared := s.header.Shared; schema.CRS == "" && shared.CRS != "" {
		if first != nil && allWithin(first.Geometries, shared.Extent.Pad(roundingSlack(shared.Extent))) {
			schema.CRS = CRS(shared.CRS)
		} else {
			message := "the .prj of this name belongs to " + shared.Owner + ", and is not used for features that lie elsewhere"
			s.header.Warnings.Add(record.Note{Kind: record.WarnCRS, Message: message}, -1)
		}
	}
	impliesWGS84 := schema.CRS == "" && s.header.LonLat
	if impliesWGS84 && first != nil && couldBeDegrees(first.Geometries) {
		schema.CRS = AssumedWGS84
	}
	return schema
}

// roundingSlack is how far outside a box its own points may come when they are written with fewer digits.
func roundingSlack(b orb.Bound) float64 { return 1e-6 * max(math.Abs(b.Min[0]), math.Abs(b.Min[1])) }

func couldBeDegrees(geometries []orb.Geometry) bool {
	const slack = 1e-3 // world maps overshoot by rounding
	return allWithin(geometries, orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}.Pad(slack))
}

func allWithin(geometries []orb.Geometry, box orb.Bound) bool {
	for _, g := range geometries {
		if inventory.Vertices(g) == 0 {
			continue
		}
		if b := g.Bound(); !box.Contains(b.Min) || !box.Contains(b.Max) {
			return false
		}
	}
	return true
}
