package shard

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/polyq/polyq/cluster/internal/row"
)

// A spool is a shard on its way to a single file: encoded rows, each after its length.

const spoolName = "rows"

func writeSpool(path string, batches row.Batches) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(encodeRows(bufio.NewWriter(file), batches), file.Close())
}

func encodeRows(w *bufio.Writer, batches row.Batches) error {
	for b, err := range batches {
		if err != nil {
			return err
		}
		for i := range b.Len {
			data, err := row.Encode(row.Of(b, i))
			if err != nil {
				return err
			}
			_, _ = w.Write(binary.AppendUvarint(w.AvailableBuffer(), uint64(len(data)))) // an error sticks to the writer
			if _, err := w.Write(data); err != nil {
				return err
			}
		}
	}
	return w.Flush()
}

// readSpool yields the rows of a shard, and reports whether more are wanted.
func readSpool(ctx context.Context, receipt Receipt, yield func(row.Row) bool) (more bool, err error) {
	file, err := os.Open(receipt.Folder.Path(spoolName))
	if err != nil {
		return false, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return false, err
	}
	r := bufio.NewReaderSize(file, 64<<10)
	for range receipt.Rows {
		result, err := decodeRow(r, info.Size())
		if err != nil {
			return false, fmt.Errorf("%s is cut off or damaged: %w", file.Name(), err)
		}
		if ctx.Err() != nil || !yield(result) {
			return false, ctx.Err()
		}
	}
	return true, nil
}

func decodeRow(r *bufio.Reader, fileSize int64) (row.Row, error) {
	length, err := binary.ReadUvarint(r)
	if err != nil {
		return row.Row{}, err
	}
	if length > uint64(fileSize) {
		return row.Row{}, io.ErrUnexpectedEOF
	}
	data := make([]byte, length)
	if _, err := io.ReadFull(r, data); err != nil {
		return row.Row{}, err
	}
	return row.Decode(data)
}
