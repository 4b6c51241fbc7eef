package text

import (
	"bytes"
	"io"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Window moves over a stream. Bytes that it has shown are never overwritten, so jobs may keep them.
type Window struct {
	Rest []byte // read but not yet taken
	Line int    // the line on which Rest starts
	EOF  bool   // whether Rest is all that is left
	r    io.Reader
	size int
}

// NewWindow returns an empty window at the start of r.
func NewWindow(r io.Reader) *Window { return &Window{Line: 1, r: r, size: 2 << 10} }

// Take removes n bytes from Rest and returns them.
func (w *Window) Take(n int) []byte {
	taken := w.Rest[:n:n]
	w.Rest = w.Rest[n:]
	w.Line += bytes.Count(taken, []byte{'\n'})
	return taken
}

// Grow reads on. Rest at least doubles, so a caller that scans it afresh each time stays linear.
func (w *Window) Grow() error {
	if len(w.Rest) >= record.MaxRecord {
		return record.ErrTooLarge
	}
	w.size = min(4*w.size, 2*record.BatchBytes)
	buffer := make([]byte, min(max(w.size, 2*len(w.Rest)), record.MaxRecord))
	n := copy(buffer, w.Rest)
	var err error
	for n < len(buffer) && err == nil {
		var more int
		more, err = w.r.Read(buffer[n:])
		n += more
	}
	w.Rest = buffer[:n]
	if w.EOF = err == io.EOF; w.EOF {
		return nil
	}
	return err
}
