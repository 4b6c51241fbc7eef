package processor

import (
	"errors"
	"fmt"

	"github.com/polyq/polyq/internal/misuse"
)

// NoRow stands where a result has no row.
const NoRow = -1

var (
	// ErrNoRow reports a row that a layer does not have.
	ErrNoRow = errors.New("no such row")
	// ErrArgument reports a layer, predicate, mode or option that makes no sense in a call. It is one error in all of polyq.
	ErrArgument = misuse.Err
)

// RowError says what is wrong with a row. If it is the geometry, Err is a *geom.Flaw.
type RowError struct {
	_ struct{} // so that fields can be added

	Row int
	Err error
}

// Error returns the message of the cause, after the number of the row.
func (e *RowError) Error() string { return fmt.Sprintf("row %d: %v", e.Row, e.Err) }

// Unwrap returns the cause, for errors.Is and errors.As.
func (e *RowError) Unwrap() error { return e.Err }
