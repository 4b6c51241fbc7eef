package geopackage

// A view is a program, which need not end. So what SQLite may spend on a file is limited, in proportion to the file's
// size: the steps of its virtual machine, the length of a value, and the size of a temporary file. None of these
// depends on a clock. To read a table takes at most a step or two for each byte.

import (
	"context"

	"github.com/polyq/polyq/loaders/internal/record"
)

const (
	freeSteps    = 100_000_000
	stepsPerByte = 20

	freeValueBytes    = 16 << 20
	valueBytesPerByte = 2

	freeTemporaryBytes    = 1 << 30
	temporaryBytesPerByte = 16
)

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
	return record.Limit("reading the layer takes more than the limit of %d steps of SQLite; is it a view that never ends?", b.limit)
}
