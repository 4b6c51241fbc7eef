package text

import (
	"bytes"
	"io"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Window is a read buffer that slides over a stream. Unlike a bufio.Reader it never overwrites what it
// has read, so other goroutines may decode the bytes that Take returns while it reads on.
type Window struct {
	Rest []byte // read but not yet taken
	Line int    // the line on which Rest starts
	EOF  bool   // whether Rest is all that is left
	r    io.Reader
	size int // the least size of the latest buffer; it starts small, for the sake of small files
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

// Grow moves Rest to a new buffer and fills that from the stream. The buffer is at least twice as long
// as Rest was, so a caller that scans Rest from its start each time still takes linear time in all.
func (w *Window) Grow() error {
	if len(w.Rest) >= record.MaxRecord {
		return record.ErrTooLarge
	}
	w.size = min(4*w.size, 2*record.BatchBytes)
	size := max(w.size, 2*len(w.Rest))
	buffer := make([]byte, min(size, record.MaxRecord))
	n := copy(buffer, w.Rest)
	var err error
	for n < len(buffer) && err == nil {
		var more int
		more, err = w.r.Read(buffer[n:])
		n += more
	}
	w.Rest = buffer[:n]
	w.EOF = err == io.EOF
	if w.EOF {
		return nil
	}
	return err
}
