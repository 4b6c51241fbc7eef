// Package indexfile saves a layer with all its indexes, its attributes and its coordinate system as one
// .polyq file. [Write] makes one. [Open] maps it into memory and builds nothing, so the first query answers at once.
// It is for programs that use a processor.Layer; the root package, polyq, opens index files like any other.
//
// Each block of a file is checked when it is first used. A file that is cut off, damaged or too new gives
// an error that matches [ErrCorrupt] or [ErrVersion]. docs/index-files.md gives the format.
package indexfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"

	"github.com/edsrzf/mmap-go"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/archive"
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

// Write saves a layer with the attributes of the table that it was made from, which may be nil. A deleted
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
		table = &loaders.Table{Geometries: make([]orb.Geometry, layer.Len())}
	}
	n := layer.Len()
	valuesFit := table.Rows == nil || len(table.Rows) == n
	idsFit := table.IDs == nil || len(table.IDs) == n
	if table.Len() != n || !valuesFit || !idsFit {
		return misuse.Errorf("the layer has %d rows, and the table %d geometries and %d rows of values", n, table.Len(), len(table.Rows))
	}
	schema, err := json.Marshal(saveSchema(table.Schema))
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 1<<20)
	out := archive.NewWriter(buffered)
	if err := processor.Save(out, layer); err != nil {
		return err
	}
	out.Add(schemaSection, schema)
	for first := 0; first < table.Len(); first += blockRows {
		block, err := encodeRows(table, first)
		if err != nil {
			return err
		}
		out.Add(attributeSection, block)
	}
	if err := out.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

// File is an open index file. It is safe for concurrent use until it is closed.
type File struct {
	Layer  *processor.Layer
	Schema loaders.Schema

	mapping mmap.MMap
	reader  *archive.Reader
	rows    int
	checked []atomic.Pointer[[]byte] // the blocks of attributes; each is nil until it has passed its checksum
}

// Open maps an index file. The options are those of processor.New; processor.Eager checks every
// block of the layer at once. While the file is open, it may be replaced, as Write does, but not changed in place.
func Open(path string, options ...processor.Option) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f := new(File)
	info, err := file.Stat()
	empty := err == nil && info.Size() == 0
	if !empty { // an empty file cannot be mapped, and read reports it as corrupt
		f.mapping, err = mmap.Map(file, mmap.RDONLY, 0)
		if err != nil {
			return nil, fmt.Errorf("%s: cannot map the file: %w", path, err)
		}
	}
	if err := f.read(path, options); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// read fills in f from its mapping. The path is only for errors.
func (f *File) read(path string, options []processor.Option) error {
	reader, err := archive.Open(path, f.mapping)
	if err != nil {
		return err
	}
	block, err := reader.Block(schemaSection, 0)
	if err != nil {
		return err
	}
	var saved savedSchema
	if json.Unmarshal(block, &saved) != nil {
		return reader.Damaged(schemaSection, 0)
	}
	f.Schema = saved.load()
	f.Layer, err = processor.Restore(reader, options...)
	if err != nil {
		return err
	}
	f.reader = reader
	f.rows = f.Layer.Len()
	f.checked = make([]atomic.Pointer[[]byte], reader.Count(attributeSection))
	return nil
}

// Attributes returns the values and the id of a row of the file, as a feature without a geometry.
// For the geometry, ask the layer.
func (f *File) Attributes(row int) (loaders.Feature, error) {
	i := row / blockRows
	if row < 0 || row >= f.rows || i >= len(f.checked) {
		return loaders.Feature{}, &processor.RowError{Row: row, Err: processor.ErrNoRow}
	}
	if f.checked[i].Load() == nil {
		block, err := f.reader.Block(attributeSection, i)
		if err != nil {
			return loaders.Feature{}, err
		}
		f.checked[i].Store(&block)
	}
	feature, ok := decodeRow(*f.checked[i].Load(), row%blockRows, len(f.Schema.Fields))
	if !ok {
		return loaders.Feature{}, f.reader.Damaged(attributeSection, i)
	}
	return feature, nil
}

// Close unmaps the file. Neither it nor its layer may be used afterwards; the geometries and values
// that they gave stay good.
func (f *File) Close() error {
	if f.mapping == nil {
		return nil
	}
	return f.mapping.Unmap()
}
