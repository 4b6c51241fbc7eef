package geopackage

// A view is a program, which need not end. So what SQLite may spend on a file is limited, in proportion to the file's
// size: the steps of its virtual machine, the length of a value, and the size of a temporary file. None of these
// depends on a clock. To read a table takes at most a step or two for each byte.

import (
	"context"

	"github.com/polyq/polyq/loaders/internal/record"
)

// An allowance is a limit that grows with the size of a file.
type allowance struct{ free, perByte int64 }

func (a allowance) of(size int64) int64 { return a.free + a.perByte*size }

var (
	stepAllowance      = allowance{250_000_000, 20}
	valueAllowance     = allowance{16 << 20, 2}
	temporaryAllowance = allowance{1 << 30, 16}
)

// overLimit returns the error for a layer that needs more of something than it is allowed.
func overLimit(limit int64, what string) error {
	return record.Limit("reading the layer takes more than the limit of %d %s; is it a view that never ends?", limit, what)
}

// A budget is a context that ends after so many steps. The connection asks for its error once in each stepsPerCall,
// and also before it looks for a row.
type budget struct {
	context.Context
	spent, limit int64
}

const stepsPerCall = 1000

func (b *budget) Err() error {
	b.spent += stepsPerCall
	return b.overdrawn()
}

// excuse makes up for a call of Err that stands for no steps.
func (b *budget) excuse() { b.spent -= stepsPerCall }

func (b *budget) overdrawn() error {
	if b.spent <= b.limit {
		return nil
	}
	return overLimit(b.limit, "steps of SQLite")
}
