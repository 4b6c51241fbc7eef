package record

import (
	"errors"
	"fmt"

	"github.com/polyq/polyq/internal/misuse"
)

// The classes of fault.
var (
	ErrCorrupt     = errors.New("malformed input")
	ErrUnsupported = errors.New("not supported")
	ErrLimit       = errors.New("limit exceeded")
)

// A Fault places an error in a file.
type Fault struct {
	Row  int // from 0, or -1
	Line int // from 1, or 0
	Err  error
}

func (f *Fault) Error() string { return fmt.Sprintf("row %d: %v", f.Row, f.Err) }
func (f *Fault) Unwrap() error { return f.Err }

// At places err at a row, and for text formats at a line.
func At(row, line int, err error) error { return &Fault{Row: row, Line: line, Err: err} }

// classed is an error that matches its class without repeating the class's words.
type classed struct{ class, cause error }

func (c classed) Error() string   { return c.cause.Error() }
func (c classed) Unwrap() []error { return []error{c.class, c.cause} }

// Corrupt returns an error that matches ErrCorrupt.
func Corrupt(format string, args ...any) error {
	return classed{ErrCorrupt, fmt.Errorf(format, args...)}
}

// Unsupported returns an error that matches ErrUnsupported.
func Unsupported(format string, args ...any) error {
	return classed{ErrUnsupported, fmt.Errorf(format, args...)}
}

// Limit returns an error that matches ErrLimit.
func Limit(format string, args ...any) error {
	return classed{ErrLimit, fmt.Errorf(format, args...)}
}

// BadArgument returns an error that matches misuse.Err.
func BadArgument(format string, args ...any) error {
	return classed{misuse.Err, fmt.Errorf(format, args...)}
}

// Errors that several formats raise.
var (
	ErrNotFinite = Corrupt("a coordinate is NaN or infinite")
	ErrTooDeep   = Limit("nested more than %d levels deep", MaxDepth)
	ErrTooLarge  = Limit("a record is larger than %d MiB", MaxRecord>>20)
	ErrTooWide   = Limit("more than %d fields", MaxFields)
)
