package shard

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/column"
)

// A spool is a shard on its way to a single file. It is a gob stream, whose messages are lists of encoded rows.

const spoolName = "rows"

// messageBytes is small, since the submitter holds a whole message.
const messageBytes = column.BatchBytes / 16

func writeSpool(path string, batches row.Batches) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(encodeBatches(gob.NewEncoder(file), batches), file.Close())
}

func encodeBatches(spool *gob.Encoder, batches row.Batches) error {
	for b, err := range batches {
		if err != nil {
			return err
		}
		for few := range b.Split(messageBytes) {
			message := make([][]byte, few.Len)
			for i := range message {
				message[i], _ = row.Encode(row.Of(few, i)) // a batch has only orb's own types
			}
			if err := spool.Encode(message); err != nil {
				return err
			}
		}
	}
	return nil
}

// readSpool yields the rows of a shard, and reports whether more are wanted.
func (o Output) readSpool(ctx context.Context, receipt Receipt, yield func(*column.Batch, error) bool) (more bool, err error) {
	file, err := os.Open(receipt.Folder.Path(spoolName))
	if err != nil {
		return false, err
	}
	defer file.Close()
	spool := gob.NewDecoder(file)
	for read := 0; read < receipt.Rows; {
		b, err := o.decodeBatch(spool)
		if err != nil {
			return false, fmt.Errorf("%s is cut off or damaged: %w", file.Name(), err)
		}
		read += b.Len
		if ctx.Err() != nil || !yield(b, nil) {
			return false, ctx.Err()
		}
	}
	return true, nil
}

func (o Output) decodeBatch(spool *gob.Decoder) (*column.Batch, error) {
	var message [][]byte
	err := spool.Decode(&message)
	rows := make([]row.Row, len(message))
	for i := 0; i < len(rows) && err == nil; i++ {
		rows[i], err = row.Decode(message[i])
	}
	if err != nil {
		return nil, err
	}
	return o.Batch(rows)
}
