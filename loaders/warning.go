package loaders

import (
	"fmt"

	"github.com/polyq/polyq/loaders/internal/record"
)

// WarningKind is what a warning is about. More kinds may be added.
type WarningKind string

// The kinds of warning.
const (
	WarnZM        WarningKind = record.WarnZM        // a format has no place for M values, or needs a height where there is none
	WarnGeometry  WarningKind = record.WarnGeometry  // a ring was closed or dropped, or geometry is missing
	WarnAttribute WarningKind = record.WarnAttribute // a value or a field name could not be kept as it was
	WarnEncoding  WarningKind = record.WarnEncoding  // a .cpg names an encoding that is not known
	WarnFile      WarningKind = record.WarnFile      // part of the file was missing or was passed over
	WarnCRS       WarningKind = record.WarnCRS       // a coordinate system is in doubt, or could not be written
	WarnOption    WarningKind = record.WarnOption    // an option has no use for this file
)

// A Warning tells of something that was mended, guessed or left out. It stands for all the rows of a
// file that have the same message.
type Warning struct {
	_ struct{} // so that fields can be added

	Kind    WarningKind
	Path    string // the name of the file or the layer; may be empty
	Message string // without the name and the row, which String adds
	Row     int    // the first row concerned, or -1 for the file as a whole
	Count   int    // how many rows are concerned
}

// String returns the warning as one line.
func (w Warning) String() string {
	s := w.Message
	if w.Path != "" {
		s = w.Path + ": " + s
	}
	switch {
	case w.Row < 0:
		return s
	case w.Count > 1:
		return fmt.Sprintf("%s (%d rows, the first is row %d)", s, w.Count, w.Row)
	}
	return fmt.Sprintf("%s (row %d)", s, w.Row)
}

func publicWarnings(path string, lists ...record.Warnings) []Warning {
	var all record.Warnings
	for _, list := range lists {
		all.Merge(list)
	}
	var public []Warning
	for _, w := range all {
		public = append(public, Warning{Kind: WarningKind(w.Kind), Path: path, Message: w.Message, Row: w.Row, Count: w.Count})
	}
	return public
}
