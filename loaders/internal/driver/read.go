package driver

// These formats declare their schema, so no type is inferred and a file is read in one pass. In each batch of a scan:
//
//   - Len is set, and First or Numbers. Rows count from 0, in the file's order, and keep their numbers when some are
//     left out. A batch may have no rows.
//   - Columns has an element for each field, as from column.NewBatch. Those that are wanted have Len rows, and so have
//     IDs and Geometry if they are wanted. The others have none.
//   - Coordinates are finite, rings are closed, and no member of a multi-geometry is empty.
//
// A job should decode up to about column.BatchBytes, since that is what bounds the memory of a scan. If only the job
// can tell that its geometry grows far beyond that, it postpones some rows: see record.Batch.Postpone.

import (
	"io"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
)

// An Input is a file to read. Package loaders closes it, after the driver's [File].
type Input struct {
	File *io.SectionReader // read it with ReadAt, since scans share it
	Path string            // of File when it was opened, if the operating system has one
	// Beside returns the file whose name is File's and a suffix, or nil. It is for a file that has no Path.
	Beside func(suffix string) (*io.SectionReader, error)
	// SkipAttributes says that no scan will want a field or an id.
	SkipAttributes bool
	// GeometryColumns are those that the user has named. One may choose among several of geometry.
	GeometryColumns []string
	// Keys are more fields for a file of Parquet, which is a partition. Each has the one value of all the rows.
	Keys []column.Column
	// ChooseLayer picks the layer to read. Open calls it if the format can hold several, and returns its error.
	ChooseLayer func(names []string) (string, error)
}

// A File is a layer that is open for reading. It is safe for concurrent use. It keeps to [Input.File] even if the
// name is given to another file.
type File interface {
	Layer() Layer
	Scan(Request) (Source, error)
	// Close is called once, after that of every source.
	Close() error
}

// A Layer is what a file declares of its features.
type Layer struct {
	Schema    column.Schema  // with unique names: see record.UniqueNames
	Geometry  string         // the name of its column, in Parquet
	Untyped   []int          // the fields that are declared to have only nulls, whose types mean nothing
	CRS       string         // for crs.Parse; "" if it is unknown
	LonLat    bool           // the file names no system, and the format says that it is then in WGS 84
	Rows      int            // or UnknownRows, and then a scan without parts counts them
	Dimension geom.Dimension // no geometry has a higher one; geom.Areas if the file does not say
	Spherical bool           // edges run along great circles
	Indexed   bool           // windows can save reading
	Extent    *orb.Bound     // nil if the file does not say
	Warnings  record.Warnings
}

// UnknownRows is the count of a file that does not give one.
const UnknownRows = -1

// A Request is what is wanted of a scan. A source may leave out rows that miss the windows or fail a condition.
// Package loaders tests the conditions again.
type Request struct {
	column.Parts             // with the columns of the conditions
	Windows      []orb.Bound // closed, in the file's coordinates, and at most a few hundred; none means every row
	Conditions   []*expr.Condition
}

// Wants reports whether features within a box may be wanted.
func (r Request) Wants(box orb.Bound) bool {
	return len(r.Windows) == 0 || slices.ContainsFunc(r.Windows, box.Intersects)
}

// A Source is one scan of a file. It cuts the file into batches on one goroutine, and leaves the costly decoding to
// jobs. It may be a [record.Divisible] too.
type Source interface {
	// Next returns io.EOF after the last job.
	Next() (record.Job, error)
	// Close is called once, even if Next never was, and when no job is running. Some jobs may never have run.
	Close() error
}
