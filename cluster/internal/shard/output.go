package shard

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf" // an output may have any format
	_ "github.com/polyq/polyq/loaders/geopackage"
	_ "github.com/polyq/polyq/loaders/geoparquet"
	"github.com/polyq/polyq/processor"
)

// An Output is where a job's results go.
type Output struct {
	Path    string // "" for a stream
	Sharded bool   // Path is a folder of shards
	Pairs   bool   // the rows are two whole numbers, which are written as CSV
	Schema  column.Schema
	CRS     loaders.CRS
	Planar  bool     // coordinates stay as they stand
	Inputs  []string // which the output may not replace
}

// A Job has its workers do a task for every shard, and returns their receipts.
type Job func(Task) ([]Receipt, error)

// Check returns the faults of the output that show before its schema is known. It leaves all as it was.
func (o Output) Check() error {
	switch {
	case o.Pairs && strings.HasSuffix(o.Path, ".gz"):
		return misuse.Errorf("--pairs writes plain CSV")
	case o.Pairs && o.isIndexFile():
		return misuse.Errorf("--pairs does not apply to an index file")
	case o.Sharded:
		return o.checkFolder()
	case o.Path == "" || staging.IsStream(o.Path):
		return nil
	case o.Pairs || o.isIndexFile():
		file, err := outfile.Create(o.Path, o.Inputs)
		if err == nil {
			file.Abort()
		}
		return err
	}
	return o.tryFormat(o.Path, loaders.Protect(o.Inputs...))
}

// tryFormat begins a file, and gives it up.
func (o Output) tryFormat(path string, options ...loaders.Option) error {
	w, err := loaders.CreateBatches(path, &o.Schema, o.CRS, options...)
	if err == nil {
		w.Abort()
	}
	return err
}

func (o Output) isIndexFile() bool { return strings.EqualFold(filepath.Ext(o.Path), ".polyq") }

// Make opens the output, runs the job, and puts its results in place, whole or not at all. Unless they are sharded,
// they pass through the folder. Without a Path they go to the stream.
func (o Output) Make(ctx context.Context, folder scratch.Folder, stream io.Writer, job Job) ([]loaders.Warning, error) {
	if o.Sharded {
		return o.makeFolder(job)
	}
	batches := func(yield func(*column.Batch, error) bool) {
		if err := o.concatenate(ctx, folder, job, yield); err != nil {
			yield(nil, err)
		}
	}
	switch {
	case o.Path == "":
		return o.encode(stream, batches)
	case o.isIndexFile():
		return nil, o.saveIndexFile(batches)
	}
	return o.save(o.Path, batches, loaders.Protect(o.Inputs...))
}

// Batch returns the batch of some results that have all their values.
func (o Output) Batch(results []row.Row) (*column.Batch, error) { return row.Batch(&o.Schema, results) }

// halving returns a batcher that, as one machine does, halves each straight edge that would not be read back as one.
func (o Output) halving(batch row.Batcher) row.Batcher {
	if o.Planar {
		return batch
	}
	rule := meridian.RuleFor(units.Parse(o.CRS), "", false)
	return func(results []row.Row) (*column.Batch, error) {
		b, err := batch(results)
		if err != nil {
			return nil, err
		}
		b, _, err = rule.Rows(b, rule.Divide)
		return b, err
	}
}

// concatenate runs the job, and yields its results.
func (o Output) concatenate(ctx context.Context, folder scratch.Folder, job Job, yield func(*column.Batch, error) bool) error {
	receipts, err := job(Task{Output: o, Folder: folder})
	if err != nil {
		return err
	}
	if err := putInOrder(receipts); err != nil {
		return err
	}
	for _, receipt := range receipts {
		if more, err := o.readSpool(ctx, receipt, yield); !more {
			return err
		}
	}
	return nil
}

// save writes a file. It opens that before it asks for the rows.
func (o Output) save(path string, batches row.Batches, options ...loaders.Option) ([]loaders.Warning, error) {
	if o.Pairs {
		file, err := outfile.Create(path, nil) // Check has seen that it is no input
		if err != nil {
			return nil, err
		}
		return nil, file.Fill(func(w *bufio.Writer) error { return writePairs(w, batches) })
	}
	w, err := loaders.CreateBatches(path, &o.Schema, o.CRS, options...)
	if err != nil {
		return nil, err
	}
	return writeFeatures(w, batches)
}

// encode writes to a stream. The buffer holds the header back, in case the job fails.
func (o Output) encode(stream io.Writer, batches row.Batches) (warnings []loaders.Warning, err error) {
	err = outfile.Stream(stream).Fill(func(buffer *bufio.Writer) error {
		if o.Pairs {
			return writePairs(buffer, batches)
		}
		w, err := loaders.NewBatchWriter(buffer, &o.Schema, o.CRS)
		if err != nil {
			return err
		}
		warnings, err = writeFeatures(w, batches)
		return err
	})
	return warnings, err
}

// saveIndexFile holds all the rows, since an index is built in memory.
func (o Output) saveIndexFile(batches row.Batches) error {
	var all []*column.Batch
	for b, err := range batches {
		if err != nil {
			return err
		}
		all = append(all, b)
	}
	b := column.Concat(&o.Schema, all)
	layer, err := processor.New(b.Geometry.Orb(), processor.Invalid(processor.Trust))
	if err != nil {
		return err
	}
	file, err := outfile.Create(o.Path, o.Inputs)
	if err != nil {
		return err
	}
	return file.Fill(func(w *bufio.Writer) error { return indexfile.EncodeBatch(w, layer, &o.Schema, o.CRS, b) })
}

func writeFeatures(w *loaders.Writer, batches row.Batches) ([]loaders.Warning, error) {
	defer w.Abort()
	for b, err := range batches {
		if err != nil {
			return nil, err
		}
		if err := w.WriteBatch(b); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return w.Warnings(), err
}

func writePairs(w *bufio.Writer, batches row.Batches) error {
	fmt.Fprintln(w, "left,right") // an error sticks to the writer
	for b, err := range batches {
		if err != nil {
			return err
		}
		if _, err := w.Write(plan.PairLines(b, len(b.Columns))); err != nil {
			return err
		}
	}
	return nil
}
