package record

import (
	"io"
	"sync"

	"github.com/polyq/polyq/internal/column"
)

// A Sink writes batches of features in one format.
type Sink interface {
	// Encode does the costly part, and may run for several batches at once. The functions that it
	// returns write them, and are called one at a time, in order.
	//
	// The batch has at least one row, and every part of the output's schema. b.First is its row in the output. It has
	// geometry even if the output has none, and then every row is without. Values fit its [Capacity], rings are closed, and
	// no ring, line or polygon is empty unless it stands alone or in a collection.
	Encode(b *column.Batch, warnings *Warnings) (write func() error, err error)
	// Finish writes what comes after the last batch.
	Finish() error
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Encode builds a batch's text in a recycled buffer, and returns the function that writes it.
func Encode(w io.Writer, build func([]byte) []byte) func() error {
	buffer := buffers.Get().(*[]byte)
	*buffer = build((*buffer)[:0])
	return func() error {
		defer buffers.Put(buffer)
		_, err := w.Write(*buffer)
		return err
	}
}
