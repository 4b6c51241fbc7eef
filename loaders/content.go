package loaders

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
)

// A content is the bytes of one file, which can be read any number of times. Each call returns a reader at their start.
// That is an *io.SectionReader if they can be read at any offset.
type content func(ctx context.Context) (io.Reader, error)

func contentOf(file io.ReaderAt, size int64) content {
	return func(context.Context) (io.Reader, error) { return io.NewSectionReader(file, 0, size), nil }
}

// A spool keeps what has been read of a stream, so that it can be read again. It takes no more from the stream than is
// asked for, so a fault is found without waiting for the end. Until that end, it is for one reader at a time.
type spool struct {
	stream  io.Reader
	ended   error        // io.EOF or the stream's error; nil while it has more
	pending chan arrival // of a read that a cancelled caller has left running
	buffer  []byte       // for that read
	forget  bool         // the rest of the stream is read only once, and need not be kept

	size   int64
	memory []byte   // the bytes so far, while they are few
	file   *os.File // and then this
	named  bool     // the file has still to be removed
}

type arrival struct {
	data []byte
	err  error
}

// open is the spool's content.
func (s *spool) open(ctx context.Context) (io.Reader, error) {
	if errors.Is(s.ended, io.EOF) {
		return s.section(), nil
	}
	return &spoolReader{ctx: ctx, spool: s}, nil
}

func (s *spool) section() *io.SectionReader { return io.NewSectionReader(s.kept(), 0, s.size) }

func (s *spool) kept() io.ReaderAt {
	if s.file != nil {
		return s.file
	}
	return bytes.NewReader(s.memory)
}

// drain reads to the end of the stream.
func (s *spool) drain(ctx context.Context) error {
	for s.ended == nil {
		if err := s.pull(ctx); err != nil {
			return err
		}
	}
	if errors.Is(s.ended, io.EOF) {
		return nil
	}
	return s.ended
}

// pull reads from the stream once. It fails only if the context ends first, and loses no bytes even then.
func (s *spool) pull(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.pending == nil {
		s.pending = make(chan arrival, 1)
		s.growBuffer()
		read := func(to chan<- arrival, buffer []byte) {
			n, err := s.stream.Read(buffer)
			to <- arrival{buffer[:n], err}
		}
		if ctx.Done() == nil {
			read(s.pending, s.buffer)
		} else {
			go read(s.pending, s.buffer) // a pipe may wait for ever
		}
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case got := <-s.pending:
		s.pending = nil
		if s.ended = s.keep(got.data); s.ended == nil {
			s.ended = got.err
		}
		return nil
	}
}

// growBuffer keeps the buffer small for a small stream.
func (s *spool) growBuffer() {
	const least, most = 4 << 10, 256 << 10
	if size := min(max(4*s.size, least), most); size >= 2*int64(len(s.buffer)) {
		s.buffer = make([]byte, size)
	}
}

func (s *spool) keep(data []byte) (err error) {
	const inMemory = 1 << 20
	size := s.size + int64(len(data))
	if size <= inMemory {
		s.memory = append(s.memory, data...)
		s.size = size
		return nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "polyq-input-"); err != nil {
			return err
		}
		s.named = os.Remove(s.file.Name()) != nil // where an open file can be removed, not even a crash leaves it behind
		data = append(s.memory, data...)
		s.memory = nil
	}
	if _, err = s.file.Write(data); err == nil {
		s.size = size
	}
	return err
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if s.named {
		return errors.Join(err, os.Remove(s.file.Name()))
	}
	return err
}

type spoolReader struct {
	ctx context.Context
	*spool
	offset int64
}

func (r *spoolReader) Read(b []byte) (int, error) {
	for r.offset == r.size {
		switch {
		case r.ended != nil:
			return 0, r.ended
		case r.forget:
			return r.stream.Read(b)
		}
		if err := r.pull(r.ctx); err != nil {
			return 0, err
		}
	}
	n, err := r.kept().ReadAt(b[:min(int64(len(b)), r.size-r.offset)], r.offset)
	r.offset += int64(n)
	return n, err
}
