// Package indexfile saves a layer with all its indexes, its attributes and its coordinate system as one
// .polyq file. [Write] makes one. [Open] reads only its head, so the first query answers at once.
// It is for programs that use a processor.Layer; the root package, polyq, opens index files like any other.
//
// Each block of a file is read and checked when it is first used. A file that is cut off, damaged or too new gives
// an error that matches [ErrCorrupt] or [ErrVersion]. docs/index-files.md gives the format.
package indexfile

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/layerfile"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// The errors for a file that cannot be used. Since blocks are checked on first use, a query may give ErrCorrupt too.
var (
	ErrCorrupt = archive.ErrCorrupt // it is cut off or damaged
	ErrVersion = archive.ErrVersion // its format is newer
)

const (
	schemaSection    = "schema"
	attributeSection = "attributes"
)

// Write saves a layer with the attributes, heights and measures of the table that it was made from, which may be nil. A deleted
// row is saved as an empty one. The file appears whole or not at all, and whoever has an older one open keeps that.
func Write(path string, layer *processor.Layer, table *loaders.Table) error {
	var staged staging.Set
	defer staged.Abort()
	file, err := staged.Create(path)
	if err == nil {
		err = Encode(file, layer, table)
	}
	if err == nil {
		err = staged.Commit(nil)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Encode is [Write] for a stream.
func Encode(w io.Writer, layer *processor.Layer, table *loaders.Table) error {
	if layer == nil {
		return misuse.Errorf("a layer must come from New or from an index file")
	}
	if table == nil {
		return EncodeBatch(w, layer, &column.Schema{}, "", &column.Batch{Len: layer.Len()})
	}
	attributes := *table
	if table.ZM == nil {
		attributes.Geometries = make([]orb.Geometry, table.Len()) // those of the layer are saved
	}
	schema, b, err := attributes.Batch()
	if err != nil {
		return err
	}
	return EncodeBatch(w, layer, schema, table.CRS, b)
}

// EncodeBatch is [Encode] for the columns and ids of a batch. Its geometry, which it need not have, gives only heights
// and measures. It is a part of the engine.
func EncodeBatch(w io.Writer, layer *processor.Layer, s *column.Schema, system loaders.CRS, b *column.Batch) error {
	if b.Len != layer.Len() {
		return misuse.Errorf("the layer has %d rows, and the table %d", layer.Len(), b.Len)
	}
	attributes := *b
	if !s.HasIDs {
		attributes.IDs = column.Nulls(column.Field{}, b.Len)
	}
	schema, err := json.Marshal(saveSchema(s, system))
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 1<<20)
	out := archive.NewWriter(buffered)
	if err := saveGeometry(out, layer, b.Len); err != nil {
		return err
	}
	if err := saveZM(out, layer, &b.Geometry); err != nil {
		return err
	}
	out.Add(schemaSection, schema)
	saveRows(out, &attributes)
	if err := out.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

func saveGeometry(out *archive.Writer, layer *processor.Layer, rows int) error {
	for _, err := range layer.Points(context.Background(), nil) { // a zero or closed layer refuses any question
		return err
	}
	return layerfile.Write(out, rows, func(row int) (orb.Geometry, error) { return savedGeometry(layer, row) })
}

func savedGeometry(layer *processor.Layer, row int) (orb.Geometry, error) {
	g, err := layer.Shared(row)
	if errors.Is(err, processor.ErrNoRow) { // it is deleted
		return nil, nil
	}
	return g, err
}

// File is an open index file. It is safe for concurrent use, Close included.
type File struct {
	Layer  *processor.Layer // the geometries, for queries and joins
	Schema loaders.Schema   // the fields of [File.Attributes], and the coordinate system

	file       fs.File
	reader     *archive.Reader
	rows       int
	attributes *archive.Section[attributeBlock]
	zm         *archive.Section[zmBlock]
	columns    *column.Schema
	checked    bool      // the values are known to fit the saved types
	widened    sync.Once // makes the columns fit the values if not
}

// Open opens an index file. The options are those of processor.New; processor.Eager reads and checks every
// block of the layer at once. While the file is open, it may be replaced, as Write does. If it is cut short or
// changed in place, a query that needs a block from it gives [ErrCorrupt].
func Open(path string, options ...processor.Option) (*File, error) {
	return OpenFS(nil, path, options...)
}

// OpenFS is [Open] for a file of a file system, or of the operating system if that is nil. A file that is no
// io.ReaderAt is copied to memory.
func OpenFS(fsys fs.FS, name string, options ...processor.Option) (_ *File, err error) {
	f := new(File)
	if fsys == nil {
		f.file, err = os.Open(name)
	} else {
		f.file, err = fsys.Open(name)
	}
	if err != nil {
		return nil, err
	}
	if err := f.readHead(name, options); err != nil {
		return nil, errors.Join(err, f.file.Close())
	}
	return f, nil
}

// openArchive reads the list of a file's sections. The path is only for errors.
func openArchive(path string, file fs.File) (*archive.Reader, error) {
	if inPlace, ok := file.(io.ReaderAt); ok {
		info, err := file.Stat()
		if err != nil {
			return nil, err
		}
		return archive.Open(path, inPlace, info.Size())
	}
	content, err := io.ReadAll(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return archive.Open(path, bytes.NewReader(content), int64(len(content)))
}

// readHead fills in f from its file. The path is only for errors.
func (f *File) readHead(path string, options []processor.Option) (err error) {
	if f.reader, err = openArchive(path, f.file); err != nil {
		return err
	}
	block, err := f.reader.Block(schemaSection, 0)
	if err != nil {
		return err
	}
	var saved savedSchema
	if json.Unmarshal(block, &saved) != nil {
		return f.reader.Damaged(schemaSection, 0)
	}
	f.columns = saved.load()
	f.checked = saved.Checked
	f.Schema = loaders.SchemaOf(f.columns, saved.CRS)
	geometry, err := layerfile.Open(f.reader)
	if err != nil {
		return err
	}
	f.Layer, err = processor.New(nil, append(slices.Clip(options), layerfile.Option[processor.Option](geometry))...)
	if err != nil {
		return err
	}
	f.rows = f.Layer.Len()
	split := splitRows
	if f.reader.Version() == 1 {
		split = splitRowsOfVersion1
	}
	f.attributes = archive.NewSection(f.reader, attributeSection, split)
	f.zm = archive.NewSection(f.reader, zmSection, splitZM)
	return nil
}

// Close closes the file. To use it or its layer afterwards is an error that matches fs.ErrClosed, and queries
// that are running end with that error or with their whole answer. The geometries and values that they gave
// stay good. A second Close does nothing.
func (f *File) Close() error {
	if f.reader == nil || !f.reader.Close() {
		return nil
	}
	return f.file.Close()
}
