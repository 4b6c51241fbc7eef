package loaders

// This file reads a span of a file, as package span describes. span_survey.go finds what that needs.

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"os"

	"github.com/polyq/polyq/internal/span"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
)

func init() { span.Loaders = spanReader{} }

type spanReader struct{}

// layoutState is the State of a span.Layout.
type layoutState struct {
	Columns []record.Column
	Starts  []record.Position // of each span
}

func (spanReader) Divide(f span.File, spanBytes int64) (span.File, error) {
	if info, err := os.Stat(f.Path); err == nil && !info.IsDir() {
		if !info.Mode().IsRegular() { // to open a pipe would wait for its writer
			return f, inFile(f.Name, record.Unsupported("a pipe or a device cannot be read by several processes; save it as a file"))
		}
		f.Size = info.Size()
	}
	err := withSpanInput(f, func(in *input) error {
		if in.isPacked() {
			return nil
		}
		p, err := in.start(spanParts(f))
		if err != nil {
			return err
		}
		if source := in.divisible(p); source != nil {
			size := f.Size + in.tableSize()
			if spans := min((size-1)/spanBytes+1, source.Length(), span.Max); spans > 1 {
				f.Spans = int(spans)
			}
		}
		return nil
	})
	return f, err
}

func (spanReader) Read(f span.File, l span.Layout, i int, visit span.Visitor) error {
	return withSpanInput(f, func(in *input) error {
		var state layoutState
		if err := fromGob(l.State, &state); err != nil {
			return err
		}
		to := int64(record.ToEnd)
		if i+1 < len(state.Starts) {
			to = state.Starts[i+1].Unit
		}
		p, err := in.startSpan(f, func(int64) (record.Position, int64) { return state.Starts[i], to })
		if err != nil {
			return err
		}
		if p.declared == nil {
			p.catalog = new(record.Catalog)
			if err := p.catalog.Add(state.Columns); err != nil {
				return err
			}
		}
		return p.visitRows(l.Starts[i+1]-l.Starts[i], visit)
	})
}

// visitRows reads to the end of a pass, which must have so many rows.
func (p *pass) visitRows(rows int, visit span.Visitor) error {
	for {
		b, err := p.next()
		switch {
		case errors.Is(err, io.EOF) && rows == 0:
			return nil
		case errors.Is(err, io.EOF), err == nil && len(b.Geometries) > rows:
			return record.ErrChanged
		case err != nil:
			return err
		}
		rows -= len(b.Geometries)
		if err := visit(spanBatch(b)); err != nil {
			return err
		}
	}
}

// withSpanInput opens a file for as long as read takes, and names it in any error.
func withSpanInput(f span.File, read func(*input) error) error {
	in, err := openPath(f.Path, []Option{Name(f.Name)})
	if err != nil {
		if pathErr, ok := errors.AsType[*os.PathError](err); ok && pathErr.Path == f.Path {
			return inFile(f.Name, pathErr.Err)
		}
		return err
	}
	defer in.close()
	if file := in.randomAccess(); file != nil && file.Size() != f.Size {
		return inFile(in.name, record.ErrChanged)
	}
	return inFile(in.name, read(in))
}

// startSpan starts a pass over a stretch, which it asks for with the length of the file in its format's units. If the
// file is not divided, the pass is over all of it.
func (in *input) startSpan(f span.File, stretch func(length int64) (from record.Position, to int64)) (*pass, error) {
	p, err := in.start(spanParts(f))
	if err != nil || f.Spans == 0 {
		return p, err
	}
	source := in.divisible(p)
	if source == nil || source.Length() < int64(f.Spans) {
		return nil, record.ErrChanged
	}
	from, to := stretch(source.Length())
	if max(from.Unit, to) > source.Length() {
		return nil, record.ErrChanged
	}
	return p, source.Narrow(from, to)
}

// divisible returns the source of a pass, or nil if its format cannot be divided.
func (in *input) divisible(p *pass) record.Divisible {
	if text, ok := p.source.(*geojson.Source); ok {
		return text.In(in.randomAccess())
	}
	source, _ := p.source.(record.Divisible)
	return source
}

// isPacked reports whether the input is zipped or gzipped.
func (in *input) isPacked() bool {
	file := in.randomAccess()
	if file == nil {
		return false
	}
	head := make([]byte, len(zipMagic))
	_, _ = file.ReadAt(head, 0) // an error comes back when the file is read
	return string(head) == zipMagic || bytes.HasPrefix(head, []byte(gzipMagic))
}

// tableSize returns the size of a shapefile's .dbf, which may be most of its bytes, or 0.
func (in *input) tableSize() int64 {
	if FormatOf(in.base) != Shapefile {
		return 0
	}
	table, _ := in.openPart(in.folder, in.base, ".dbf") // the source has opened it too, and told of any error
	return table.Size
}

func spanParts(f span.File) record.Parts {
	return record.Parts{Geometry: true, Attributes: f.Attributes}
}

func spanBatch(b *record.OldBatch) span.Batch {
	return span.Batch{First: b.First, Geometries: b.Geometries, Rows: b.Rows, IDs: b.IDs}
}

func toGob[T stretchSurvey | layoutState](value T) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

func fromGob[T stretchSurvey | layoutState](data []byte, value *T) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(value)
}
