// Package driver is how a format that is a package of its own under loaders/ makes itself known: its init
// function calls [Register]. Package loaders tells the format by the file's first bytes or the output's name,
// unpacks and stages files, chooses the layer, and adds the file's name to errors. A driver imports this
// package and record, and never loaders.
//
// # Reading
//
// These formats declare their schema, so no type is inferred and a file is read in one pass. [Driver.Open]
// reads the header and little else, since it is also called just to learn the schema. In each batch:
//
//   - First is the row number of the first feature. Rows count from 0, in the file's order.
//   - Geometries has an element for each feature, which is nil unless Parts.Geometry is set.
//   - If Parts.Attributes is set, Rows has one value for each of Layer.Fields, nil or of the field's Go
//     type, and IDs has the ids if Layer.HasIDs. Otherwise both are nil.
//   - Columns and Systems stay empty.
//
// Given [Input.Windows], a source may leave out any row that the file's own index shows to meet none of
// them. The rest keep their order and their numbers. To leave out whole runs, as of a row group, it just
// starts the next batch at a later First. For scattered rows it sets the batch's Numbers.
//
// # Writing
//
// A sink gets features that are checked already: see [record.Writable] and [record.NormalizeValue]. A Float
// field may hold an int64, and a String or JSON field any value.
//
// A format that is written from start to end has [Driver.NewSink]. A database has [Driver.Update] instead.
// The same database may be an input of the job that writes to it. So its source holds no lock before the
// first call of Next or after the last, and its transaction must not shut readers out before Finish.
package driver

import (
	"io"
	"os"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Driver reads and writes one format.
type Driver struct {
	// Open starts to read a layer.
	Open func(Input) (Source, error)
	// Streams says that Open can do with Input.Stream. Otherwise a stream is copied to a temporary file.
	Streams bool

	// NewSink starts to write a whole file to w, which is not buffered and need not be able to seek.
	NewSink func(w io.Writer, o Output) (record.Sink, error)
	// Update starts to add the layer o.Layer to the database at path, in place of any of that name.
	// Unless o.Existing, path is an empty temporary file that nobody else uses, so it needs neither locks
	// nor a journal. Package loaders moves it into place, or copies it to a stream, after Finish.
	Update func(path string, o Output) (Transaction, error)
}

// An Input is a file to read, and what is wanted of it. Package loaders closes the file.
type Input struct {
	File   *io.SectionReader // nil only if the driver Streams
	Stream io.Reader         // from the first byte; set only if File is nil
	Path   string            // of File, if the operating system has one; always set for a driver with Update

	Parts   record.Parts
	Windows []orb.Bound // closed, in the file's coordinates, and at most a few hundred; none means every row
	// ChooseLayer picks the layer to read. Open calls it if the format can hold several, and returns its error.
	ChooseLayer func(names []string) (string, error)
}

// Wants reports whether features within a box may be wanted.
func (in Input) Wants(box orb.Bound) bool {
	return len(in.Windows) == 0 || slices.ContainsFunc(in.Windows, box.Intersects)
}

// A Source is a layer that is open for reading. Its Header has the CRS from the start, and no Columns.
type Source interface {
	record.Source
	// Layer describes the whole layer, whatever parts and windows are wanted.
	Layer() Layer
	// Close is called once, even if Next never was. Jobs may still be running; they may then fail, but not panic.
	Close() error
}

// A Layer is what a file declares of its features.
type Layer struct {
	Fields  []record.Field // with unique names: see record.UniqueNames
	HasIDs  bool
	Rows    int        // or UnknownRows, and then a pass without parts counts them where that is needed
	Indexed bool       // windows can save reading
	Extent  *orb.Bound // nil if the file does not say; it serves only for warnings
}

// UnknownRows is the count of a file that does not give one.
const UnknownRows = -1

// An Output describes a layer to write.
type Output struct {
	// Fields are those of each feature's Values. For NewSink, ids are a last field of them. For Update they
	// are not: the sink has each feature's ID, and HasIDs.
	Fields     []record.Field
	HasIDs     bool
	CRS        string // for crs.Parse; "" if it is unknown
	Layer      string // never empty
	NoGeometry bool   // every geometry will be nil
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
