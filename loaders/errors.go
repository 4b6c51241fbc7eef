package loaders

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/record"
)

// The classes of error, for errors.Is. Errors of the file system, such as fs.ErrNotExist, match too.
var (
	// ErrCorrupt means that input is cut off or malformed, or that a feature cannot be written.
	ErrCorrupt = record.ErrCorrupt
	// ErrUnsupported means a format, or something in or for a format, that is not handled.
	ErrUnsupported = record.ErrUnsupported
	// ErrLimit means that a limit on input, or on an output format, was passed.
	ErrLimit = record.ErrLimit
	// ErrArgument means that an option, a field name or a condition is wrong. It is one error in all of polyq.
	ErrArgument = misuse.Err
	// ErrProtected means that output would replace a file named to Protect.
	ErrProtected = errors.New("the output would replace an input")
	// ErrAborted is what a Writer returns after Abort.
	ErrAborted = staging.ErrAborted
	// ErrCRSMismatch means that two layers are in plainly different coordinate systems.
	ErrCRSMismatch = errors.New("the coordinate systems differ")
)

// An Error is a failure to read or write a file.
type Error struct {
	_ struct{} // so that fields can be added

	Path string // empty for a stream without a name
	Row  int    // the feature, from 0; -1 if the fault is not in one
	Line int    // the line of a text file, from 1; 0 if there is none
	Err  error
}

// Error returns the message of the cause, after as much as is known of the file, the row and the line.
func (e *Error) Error() string {
	var parts []string
	if e.Path != "" {
		parts = append(parts, e.Path)
	}
	switch {
	case e.Line > 0:
		parts = append(parts, fmt.Sprintf("row %d (line %d)", e.Row, e.Line))
	case e.Row >= 0:
		parts = append(parts, fmt.Sprintf("row %d", e.Row))
	}
	return strings.Join(append(parts, e.Err.Error()), ": ")
}

// Unwrap returns the cause, for errors.Is and errors.As.
func (e *Error) Unwrap() error { return e.Err }

// inFile wraps err as an *Error in the file at path, with the row and line if err has them. Nil stays nil.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	e := &Error{Path: path, Row: -1, Err: err}
	if rowErr, ok := errors.AsType[*record.RowError](err); ok {
		e.Row = rowErr.Row
		e.Line = rowErr.Line
		e.Err = rowErr.Err
	}
	if pathErr, ok := errors.AsType[*fs.PathError](e.Err); ok && pathErr.Path == path {
		e.Err = pathErr.Err // so as not to name the file twice
	}
	return e
}
