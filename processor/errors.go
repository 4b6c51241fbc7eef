package processor

import (
	"errors"
	"fmt"

	"github.com/polyq/polyq/internal/archive"
)

// NoRow stands where a result has no row.
const NoRow = -1

var (
	// ErrNoRow reports a row that a layer does not have.
	ErrNoRow = errors.New("no such row")
	// ErrArgument reports a predicate, mode, policy or distance that makes no sense.
	ErrArgument = errors.New("bad argument")
	// ErrCorrupt reports an image or index file that is cut off or damaged.
	ErrCorrupt = archive.ErrCorrupt
	// ErrVersion reports an image or index file of a newer format.
	ErrVersion = archive.ErrVersion
)

// RowError says what is wrong with a row. If it is the geometry, Err is a *geom.Flaw.
type RowError struct {
	Row int
	Err error
}

func (e *RowError) Error() string { return fmt.Sprintf("row %d: %v", e.Row, e.Err) }

// Unwrap returns the cause.
func (e *RowError) Unwrap() error { return e.Err }

func unknown[T ~string](what string, given T, known []T) error {
	return fmt.Errorf("%w: no %s %q; choose from %v", ErrArgument, what, given, known)
}
