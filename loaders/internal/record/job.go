package record

import "github.com/polyq/polyq/internal/column"

// A Batch is some rows, as a format decodes them.
type Batch struct {
	column.Batch
	Warnings Warnings
}

// A Job decodes one batch. The jobs of a source may run at the same time.
type Job func() (*Batch, error)
