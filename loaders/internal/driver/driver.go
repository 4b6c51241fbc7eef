// Package driver is how a format that is a package of its own under loaders/ makes itself known: its init
// function calls [Register]. Package loaders tells the format by the file's first bytes or the output's name,
// unpacks and stages files, chooses the layer, and adds the file's name to errors. A driver imports this
// package and record, and never loaders.
//
// # Writing
//
// A sink gets batches that are checked already: see [record.Sink].
//
// A format that is written from start to end has [Driver.NewSink]. A database has [Driver.Update] instead.
// The same database may be an input of the job that writes to it. So its source holds no lock before the
// first call of Next or after the last, and its transaction must not shut readers out before Finish.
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
	// Update starts to add the layer o.Layer to the database at path, in place of any of that name.
	// Unless o.Existing, path is an empty temporary file that nobody else uses, so it needs neither locks
	// nor a journal. Package loaders moves it into place, or copies it to a stream, after Finish.
	Update func(path string, o Output) (Transaction, error)
}

// An Output describes a layer to write.
type Output struct {
	// Schema is that of the batches. For NewSink, ids are a last field, and it has no others. For Update they are
	// each batch's IDs.
	Schema     column.Schema
	CRS        string // for crs.Parse; "" if it is unknown
	Layer      string // never empty
	NoGeometry bool   // no row will have a geometry
	Existing   bool   // Update's path is the user's own database, whose other layers must stay whole

	// Warnings takes those about the file as a whole. Sink.Encode must use its own argument instead.
	Warnings *record.Warnings
	// Scratch returns a temporary file, which is closed and removed when the output ends in any way.
	Scratch func() (*os.File, error)
}

// A Transaction is a sink whose Finish commits, and closes the database.
type Transaction interface {
	record.Sink
	// Abort leaves the database as it was, and closes it. It may be called at any time from any goroutine, and
	// more than once. After a successful Finish it does nothing.
	Abort()
}
