// Package misuse holds the one error that every package gives for a call that makes no sense.
package misuse

import (
	"errors"
	"fmt"
)

// Err is what each package exports as ErrArgument.
var Err = errors.New("bad argument")

// Errorf returns an error that matches Err.
func Errorf(format string, args ...any) error {
	return fmt.Errorf("%w: %w", Err, fmt.Errorf(format, args...))
}

// Unknown returns the error for a name that is none of the known ones.
func Unknown[T ~string](what string, given T, known []T) error {
	return Errorf("no %s %q; choose from %v", what, given, known)
}

// Plainf is Errorf for a message that stands without the words "bad argument".
func Plainf(format string, args ...any) error { return plain{fmt.Errorf(format, args...)} }

type plain struct{ cause error }

func (p plain) Error() string   { return p.cause.Error() }
func (p plain) Unwrap() []error { return []error{Err, p.cause} }
