package shard

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/loaders"
)

// A Task is what a worker needs to write a shard.
type Task struct {
	Output Output
	Folder scratch.Folder
}

// A Receipt says that a shard has been written whole.
type Receipt struct {
	Shard, Of int // its number, and how many there are
	Folder    scratch.Folder
	Rows      int
	Warnings  []loaders.Warning
}

// Write makes one try at writing a shard, which is one of so many. It sorts the results.
func (t Task) Write(shard, of int, results []row.Row, batch row.Batcher) (Receipt, error) {
	folder, err := t.Folder.NewFolder()
	if err != nil {
		return Receipt{}, fmt.Errorf("a worker cannot write its results; is the folder shared? %w", err)
	}
	receipt := Receipt{Shard: shard, Of: of, Folder: folder, Rows: len(results)}
	batches := row.InBatches(results, t.Output.halving(batch))
	if t.Output.Sharded {
		name := t.Output.shardName(shard)
		receipt.Warnings, err = t.Output.save(folder.Path(name), batches, loaders.Name(filepath.Join(t.Output.Path, name)))
	} else {
		err = writeSpool(folder.Path(spoolName), batches)
	}
	if err != nil {
		return Receipt{}, errors.Join(err, os.RemoveAll(string(folder)))
	}
	return receipt, folder.Share()
}

// putInOrder sorts a job's receipts, and checks that every shard has just one.
func putInOrder(receipts []Receipt) error {
	slices.SortFunc(receipts, func(a, b Receipt) int { return a.Shard - b.Shard })
	for i, receipt := range receipts {
		if receipt.Shard != i || receipt.Of != len(receipts) {
			return fmt.Errorf("the runner lost or repeated a shard: it delivered %d of %d", len(receipts), receipt.Of)
		}
	}
	return nil
}
