package record

import (
	"errors"
	"fmt"

	"github.com/polyq/polyq/internal/misuse"
)

// The classes of error.
var (
	ErrCorrupt     = errors.New("malformed input")
	ErrUnsupported = errors.New("not supported")
	ErrLimit       = misuse.ErrLimit
)

// A RowError is an error with the place in a file where it arose.
type RowError struct {
	Row  int // from 0, or -1
	Line int // from 1, or 0
	Err  error
}

func (e *RowError) Error() string { return fmt.Sprintf("row %d: %v", e.Row, e.Err) }
func (e *RowError) Unwrap() error { return e.Err }

// At wraps err with its row, and for text formats its line; other formats pass 0.
func At(row, line int, err error) error { return &RowError{Row: row, Line: line, Err: err} }

// A classifiedError matches its class in errors.Is, but its message is that of the cause alone.
type classifiedError struct{ class, cause error }

func (c classifiedError) Error() string   { return c.cause.Error() }
func (c classifiedError) Unwrap() []error { return []error{c.class, c.cause} }

// Corrupt returns an error that matches ErrCorrupt.
func Corrupt(format string, args ...any) error {
	return classifiedError{ErrCorrupt, fmt.Errorf(format, args...)}
}

// Unsupported returns an error that matches ErrUnsupported.
func Unsupported(format string, args ...any) error {
	return classifiedError{ErrUnsupported, fmt.Errorf(format, args...)}
}

// Limit returns an error that matches ErrLimit.
func Limit(format string, args ...any) error {
	return classifiedError{ErrLimit, fmt.Errorf(format, args...)}
}

// BadArgument returns an error that matches misuse.Err.
func BadArgument(format string, args ...any) error {
	return classifiedError{misuse.Err, fmt.Errorf(format, args...)}
}

// Errors that several formats raise.
var (
	ErrNotFinite = Corrupt("a coordinate is NaN or infinite")
	ErrChanged   = Corrupt("the file changed while it was being read")
	ErrTooDeep   = Limit("nested more than %d levels deep", MaxDepth)
	ErrTooLarge  = Limit("a record is larger than %d MiB", MaxRecord>>20)
	ErrTooWide   = Limit("more than %d fields", MaxFields)
)
