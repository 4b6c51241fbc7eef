// Package driver is how a format that is a package of its own under loaders/ makes itself known: its init
// function calls [Register]. Package loaders tells the format by the file's first bytes or the output's name,
// unpacks and stages files, chooses the layer, and adds the file's name to errors. A driver imports this
// package and record, and never loaders.
//
// # Writing
//
// A sink gets batches that are checked already: see [record.Sink].
//
// A format that is written from start to end has [Driver.NewSink]. A database has [Driver.NewDatabase] instead.
// The same database may be an input of the job that writes to it, so a source should hold no lock between batches.
package driver

import (
	"io"
	"os"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Driver reads and writes one format.
type Driver struct {
	// Open reads the header of a layer and little else, since it is also called just to learn the schema.
	Open func(Input) (File, error)

	// NewSink starts to write a whole file to w, which is not buffered and need not be able to seek.
	NewSink func(w io.Writer, o Output) (record.Sink, error)
	// NewDatabase starts to write a database of the one layer o.Layer to an empty file that nobody else uses.
	NewDatabase func(file *os.File, o Output) (Database, error)
}

// An Output describes a layer to write.
type Output struct {
	// Schema is that of the batches. For NewSink, ids are a last field, and it has no others. For NewDatabase they are
	// each batch's IDs.
	Schema     column.Schema
	CRS        string // for crs.Parse; "" if it is unknown
	Layer      string // never empty
	Into       string // the database that the layer will be added to, if one is there already
	NoGeometry bool   // no row will have a geometry

	// Warnings takes those about the file as a whole. Sink.Encode must use its own argument instead.
	Warnings *record.Warnings
	// Scratch returns a temporary file, which is closed and removed when the output ends in any way.
	Scratch func() (*os.File, error)
}

// A Database is a sink whose layer can also go into a database that exists.
type Database interface {
	record.Sink
	// AddTo is called after Finish. In one transaction, it adds the layer to the database at path, in place of any of
	// that name. It makes a database of a file that is empty or missing.
	AddTo(path string) error
	// Abort stops the work, and returns when any transaction is rolled back. It may be called at any time from any
	// goroutine, and more than once.
	Abort()
}
