package loaders

import (
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/ordered"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Read reads a whole layer: a shapefile, GeoJSON, a GeoJSON sequence or CSV, plain, zipped or gzipped,
// or a format whose package is imported. A failure to read is an *Error.
func Read(path string, opts ...Option) (*Table, error) {
	in, err := openPath(path, opts)
	if err != nil {
		return nil, err
	}
	return in.readTable()
}

// Decode is Read for a stream, whose content tells its format. A shapefile must be zipped to bring
// its attributes along.
func Decode(r io.Reader, opts ...Option) (*Table, error) {
	in, err := openStream(r, opts)
	if err != nil {
		return nil, err
	}
	return in.readTable()
}

// readTable reads the input in one pass and closes it. The batches are kept until the last has been
// seen, since only then are the fields and their types known.
func (in *input) readTable() (*Table, error) {
	defer in.close()
	p, err := in.start(record.Parts{Geometry: true, Attributes: !in.skipAttributes})
	if err != nil {
		return nil, inFile(in.name, err)
	}
	var batches []*record.OldBatch
	var density record.Density
	s, err := p.summarize(func(s *summary, b *record.OldBatch) error {
		batches = append(batches, b)
		return density.Check(b, s.rows, &s.catalog)
	})
	if err != nil {
		return nil, inFile(in.name, err)
	}
	t, err := s.table(batches, in.workers)
	if err != nil {
		return nil, inFile(in.name, err)
	}
	t.Path = in.name
	t.Warnings = publicWarnings(in.name, s.header.Warnings, s.catalog.Warnings(), p.warnings)
	return t, nil
}

// table conforms the batches to the file's fields, in parallel, and joins them.
func (s *summary) table(batches []*record.OldBatch, workers int) (*Table, error) {
	if len(batches) == 0 {
		return &Table{Schema: s.schema(nil)}, nil
	}
	t := &Table{Schema: s.schema(batches[0]), Geometries: make([]orb.Geometry, 0, s.rows)}
	if batches[0].Rows != nil {
		t.Rows = make([][]any, 0, s.rows)
	}
	if t.HasIDs {
		t.IDs = make([]any, 0, s.rows)
	}
	if s.declared != nil {
		for _, b := range batches {
			t.append(b)
		}
		return t, nil
	}
	queue := ordered.New[*record.OldBatch](workers)
	for _, b := range batches {
		queue.Push(func() (*record.OldBatch, error) { return b, s.catalog.Conform(b) })
	}
	for range batches {
		b, err := queue.Pop()
		if err != nil {
			return nil, err
		}
		t.append(b)
	}
	return t, nil
}
