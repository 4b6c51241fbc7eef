package loaders

// Spans let several processes read one file, each a stretch of it, with the results of one reader.
//
// A span alone knows neither the number of its first row nor the types of its fields. So a file is read twice. First
// each span is surveyed, in any order. The surveys are then settled into a layout (span_survey.go), and with that any
// span can be read on its own.
//
// A survey holds only if all those before it do: a fault may be the file's, or come from a cut in the wrong place. So
// settling takes the surveys up to the first that failed, and itself reads the rest of the file from there, as one more
// span. That gives a fault its true row and line. Of a sound file, nothing is left for it; of a file that cannot be
// divided, everything is.

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
)

// maxSpans bounds the size of a layout.
const maxSpans = 1 << 14

// A SpanFile is a layer that several processes read, each a span of it. It is part of the engine of the cluster, and may
// change. Its errors are those of [Read].
type SpanFile struct {
	Path       string
	Name       string // in errors and warnings
	Attributes bool   // whether they are wanted
	Size       int64
	Spherical  bool // its edges run along great circles
	Spans      int  // to be surveyed; 0 if the file is not divided
}

// A SpanLayout is what is known of a [SpanFile] once all of it has been surveyed. It can be sent as JSON.
type SpanLayout struct {
	Header // with all the warnings
	// Starts has the first row of each span whose survey held, that of the rest, and the number of rows.
	Starts []int
	State  []byte // what else Read needs
}

// Spans returns how many spans there are to read. The last is the rest.
func (l *SpanLayout) Spans() int { return len(l.Starts) - 1 }

type layoutState struct {
	Columns []record.Column
	Starts  []record.Position // of each span
}

// Divide returns the file with its Size and Spans. A span has about so many bytes. It reads only headers.
func (f SpanFile) Divide(ctx context.Context, spanBytes int64) (SpanFile, error) {
	if info, err := os.Stat(f.Path); err == nil && !info.IsDir() {
		if !info.Mode().IsRegular() { // to open a pipe would wait for its writer
			return f, inFile(f.Name, record.Unsupported("a pipe or a device cannot be read by several processes; save it as a file"))
		}
		f.Size = info.Size()
	}
	err := f.withInput(ctx, func(in *input) error {
		head, err := in.main.head(ctx)
		if err != nil || bytes.HasPrefix(head, []byte(zipMagic)) || bytes.HasPrefix(head, []byte(gzipMagic)) {
			return err
		}
		source, err := in.surveySource(ctx)
		if err != nil {
			return err
		}
		f.Spherical = in.declared != nil && in.declared.Layer().Spherical
		if divisible := in.divisible(ctx, source); divisible != nil {
			if spans := min((f.Size+in.tableSize-1)/spanBytes+1, divisible.Length(), maxSpans); spans > 1 {
				f.Spans = int(spans)
			}
		}
		return source.Close()
	})
	return f, err
}

// Read visits the rows of a layout's span i, in batches that have every part of its schema.
func (f SpanFile) Read(ctx context.Context, l *SpanLayout, i int, visit func(*column.Batch) error) error {
	return f.withInput(ctx, func(in *input) error {
		var state layoutState
		if err := fromGob(l.State, &state); err != nil {
			return err
		}
		to := int64(record.ToEnd)
		if i+1 < len(state.Starts) {
			to = state.Starts[i+1].Unit
		}
		source, err := in.layoutSource(ctx, l, state.Columns, l.Starts[i+1])
		if err != nil {
			return err
		}
		if err := f.narrow(in.divisible(ctx, source), state.Starts[i], to); err != nil {
			return errors.Join(err, source.Close())
		}
		left := l.Starts[i+1] - l.Starts[i]
		err = newPass(source, in.workers, asDecoded).each(ctx, func(b *record.Batch) error {
			if left -= b.Len; left < 0 {
				return record.ErrChanged
			}
			return visitPieces(partsOf(&b.Batch, &l.Schema, l.All()), visit)
		})
		if err == nil && left > 0 {
			return record.ErrChanged
		}
		return err
	})
}

// layoutSource starts a pass for every part of a layout's schema, which will end before the given row.
func (in *input) layoutSource(ctx context.Context, l *SpanLayout, columns []record.Column, end int) (driver.Source, error) {
	if err := in.identify(ctx); err != nil {
		return nil, err
	}
	if in.declared != nil {
		if !slices.Equal(in.declaredLayer().header.Fields, l.Fields) {
			return nil, record.ErrChanged
		}
		return in.declared.Scan(driver.Request{Parts: l.All()})
	}
	var catalog record.Catalog
	if err := catalog.Add(columns...); err != nil {
		return nil, err
	}
	return in.typedPass(ctx, conformer{&l.Schema, &catalog, record.Column{}, l.All()}, end)
}

func visitPieces(b *column.Batch, visit func(*column.Batch) error) error {
	for piece := range b.Split(column.BatchBytes) {
		if err := visit(piece); err != nil {
			return err
		}
	}
	return nil
}

// withInput opens the file for as long as read takes, and names it in any error.
func (f SpanFile) withInput(ctx context.Context, read func(*input) error) error {
	opts := []Option{Name(f.Name)}
	if !f.Attributes {
		opts = append(opts, SkipAttributes())
	}
	in, err := openPath(f.Path, opts)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == f.Path {
			return inFile(f.Name, pathErr.Err)
		}
		return err
	}
	defer in.close()
	if in.partitions != nil {
		undivided := record.Unsupported("a directory or a pattern is not divided among processes; convert it to one file")
		return inFile(in.name, cmp.Or(in.identify(ctx), undivided))
	}
	if file, err := in.randomAccess(ctx); err != nil || file.Size() != f.Size {
		return inFile(in.name, cmp.Or(err, record.ErrChanged))
	}
	return inFile(in.name, read(in))
}

// narrow limits a source, which is nil if it cannot be divided, to a stretch. If the file is not divided, it does nothing.
func (f SpanFile) narrow(source record.Divisible, from record.Position, to int64) error {
	switch {
	case f.Spans == 0:
		return nil
	case source == nil || source.Length() < max(int64(f.Spans), from.Unit, to):
		return record.ErrChanged
	}
	return source.Narrow(from, to)
}

// divisible returns what narrows a source, or nil if its format cannot be divided.
func (in *input) divisible(ctx context.Context, source driver.Source) record.Divisible {
	drafts, isInferred := source.(interface{ format() record.Source })
	if !isInferred {
		divisible, _ := source.(record.Divisible)
		return divisible
	}
	if text, ok := drafts.format().(*geojson.Source); ok {
		file, _ := in.randomAccess(ctx) // withInput has had it
		return text.In(file)
	}
	divisible, _ := drafts.format().(record.Divisible)
	return divisible
}

func toGob[T stretchSurvey | layoutState](value T) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

func fromGob[T stretchSurvey | layoutState](data []byte, value *T) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(value)
}
