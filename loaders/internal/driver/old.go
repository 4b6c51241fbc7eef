package driver

import (
	"io"
	"slices"

	"github.com/paulmach/orb"
	"github.com/polyq/polyq/loaders/internal/record"
)

// An Input is a file to read, and what is wanted of it. Package loaders closes the file.
type OldInput struct {
	File   *io.SectionReader // nil only if the driver Streams
	Stream io.Reader         // from the first byte; set only if File is nil
	Path   string            // of File, if the operating system has one; always set for a driver with Update

	Parts   record.Parts
	Windows []orb.Bound // closed, in the file's coordinates, and at most a few hundred; none means every row
	// ChooseLayer picks the layer to read. Open calls it if the format can hold several, and returns its error.
	ChooseLayer func(names []string) (string, error)
}

// Wants reports whether features within a box may be wanted.
func (in OldInput) Wants(box orb.Bound) bool {
	return len(in.Windows) == 0 || slices.ContainsFunc(in.Windows, box.Intersects)
}

// A Source is a layer that is open for reading. Its Header has the CRS from the start, and no Columns.
type OldSource interface {
	record.OldSource
	// Layer describes the whole layer, whatever parts and windows are wanted.
	Layer() OldLayer
	// Close is called once, even if Next never was. Jobs may still be running; they may then fail, but not panic.
	Close() error
}

// A Layer is what a file declares of its features.
type OldLayer struct {
	Fields  []record.Field // with unique names: see record.UniqueNames
	HasIDs  bool
	Rows    int        // or UnknownRows, and then a pass without parts counts them where that is needed
	Indexed bool       // windows can save reading
	Extent  *orb.Bound // nil if the file does not say; it serves only for warnings
}
