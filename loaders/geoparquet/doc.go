// Package geoparquet lets package loaders, and so package polyq, read and write Parquet, with geometry or without.
// It exports nothing; import it for its effect:
//
//	import _ "github.com/polyq/polyq/loaders/geoparquet"
//
// docs/parquet.md says what is read and written.
package geoparquet

// A Parquet file is a run of row groups, and a footer that describes them. A row group has a chunk for each leaf of
// the schema, and a chunk is a run of compressed pages. GeoParquet adds a JSON document to the footer.
//
// To read, a source (source.go) finds the pages of each chunk (chunk.go) and cuts the rows into batches. A job (job.go)
// loads the pages that it needs (page.go), and makes columns of the rows that are wanted (selection.go). To write, an
// encoder (encoder.go) makes row groups of each batch, and the sink (sink.go) writes them in order.
//
// Geometry is WKB, by that document (metadata.go) or by Parquet's own types (native.go), or it is GeoArrow (geoarrow.go).
//
// The structures, their Thrift form and the encodings are parquet-go's. Its file reader is not used, because it
// allocates whatever a count in the file asks for, and running out of memory cannot be recovered from. Here each
// count is checked before the library sees it. Doing without its writer too keeps most of it out of the binary.
// docs/parquet.md compares this code with arrow-go.

import "github.com/polyq/polyq/loaders/internal/driver"

func init() {
	driver.Register(driver.GeoParquet, driver.Driver{Open: open, NewSink: newSink})
}
