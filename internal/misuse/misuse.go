// Package misuse holds the errors that every package gives for a call that makes no sense, or asks too much.
package misuse

import (
	"errors"
	"fmt"
)

// Err is what each package exports as ErrArgument.
var Err = errors.New("bad argument")

// ErrLimit is what package loaders exports under that name.
var ErrLimit = errors.New("limit exceeded")

// Errorf returns an error that matches Err.
func Errorf(format string, args ...any) error {
	return fmt.Errorf("%w: %w", Err, fmt.Errorf(format, args...))
}

// Unknown returns the error for a name that is none of the known ones.
func Unknown[T ~string](what string, given T, known []T) error {
	return Errorf("no %s %q; choose from %v", what, given, known)
}

// Plainf is Errorf for a message that stands without the words "bad argument".
func Plainf(format string, args ...any) error { return plain{Err, fmt.Errorf(format, args...)} }

// Limitf returns an error that matches ErrLimit.
func Limitf(format string, args ...any) error { return plain{ErrLimit, fmt.Errorf(format, args...)} }

// A plain error matches its class, but its message is that of the cause alone.
type plain struct{ class, cause error }

func (p plain) Error() string   { return p.cause.Error() }
func (p plain) Unwrap() []error { return []error{p.class, p.cause} }
