package fileio

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/shard"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// Results is what a job has to write.
type Results struct {
	Rows   beam.PCollection // of row.Row, in any order
	Schema column.Schema    // of the output
	CRS    loaders.CRS
	// If these are set, the keys are pairs of their rows, and the results get their values from those.
	Left, Right *Layer

	Warnings beam.PCollection // of string; may be unset
}

const receiptsName = "receipts"

// Write returns the job that adds the writing of results to their pipeline, and runs it. A shard takes about so
// many bytes of a worker's memory.
func Write(ctx context.Context, runner Runner, p *beam.Pipeline, results Results, shardBytes int64) shard.Job {
	return func(task shard.Task) (receipts []shard.Receipt, err error) {
		s := p.Root().Scope("polyq.Write")
		written := results.write(s, wire.ToGob(task), shardBytes)
		beam.ParDo0(s, &receiptsFn{Task: wire.ToGob(task)}, beam.Impulse(s), beam.SideInput{Input: written})
		if err := runner.run(ctx, p); err != nil {
			return nil, err
		}
		err = fetch(task.Folder, receiptsName, &receipts)
		return receipts, err
	}
}

// write returns a collection of packed receipts.
func (r Results) write(s beam.Scope, task []byte, shardBytes int64) beam.PCollection {
	planner := &planFn{ShardBytes: shardBytes}
	if r.Left != nil {
		planner.AttachedBytes = r.Left.rowBytes + r.Right.rowBytes
	}
	plan := beam.SideInput{Input: beam.Combine(s, planner, r.Rows)}
	placed := beam.ParDo(s, &placeFn{}, r.Rows, plan)
	if r.Left == nil {
		return beam.ParDo(s, &writeFn{shardWriter{Task: task}}, beam.GroupByKey(s, placed), plan)
	}
	lefts := requested(s.Scope("Left"), placed, &requestFn{}, r.Left.Rows)
	rights := requested(s.Scope("Right"), placed, &requestFn{Right: true}, r.Right.Rows)
	pairing := wire.ToGob(row.Pairing{Left: r.Left.Layout.Schema, Right: r.Right.Layout.Schema})
	return beam.ParDo(s, &writePairingFn{shardWriter{Task: task}, pairing}, beam.CoGroupByKey(s, placed, lefts, rights), plan)
}

// planFn combines the results into a plan of shards. Of no results there need be no plan, and none is asked for.
type planFn struct {
	ShardBytes    int64
	AttachedBytes int64 // what a result will be given
}

func (fn *planFn) AddInput(s shard.Sample, r row.Row) shard.Sample {
	s.Add(r.Key, fn.AttachedBytes+r.Bytes())
	return s
}

func (fn *planFn) MergeAccumulators(a, b shard.Sample) shard.Sample {
	a.Merge(b)
	return a
}

func (fn *planFn) ExtractOutput(s shard.Sample) shard.Plan { return s.Plan(fn.ShardBytes) }

// planReader reads the plan from its side input, once.
type planReader struct{ plan *shard.Plan }

func (r *planReader) read(plans func(*shard.Plan) bool) shard.Plan {
	if r.plan == nil {
		var plan shard.Plan
		plans(&plan)
		r.plan = &plan
	}
	return *r.plan
}

// placeFn puts each result under the number of its shard.
type placeFn struct{ plan planReader }

func (fn *placeFn) ProcessElement(r row.Row, plans func(*shard.Plan) bool, emit func(int, row.Row)) {
	emit(fn.plan.read(plans).Of(r.Key), r)
}

// requested returns the rows of one side under the numbers of the shards that need them. A row goes to a shard once,
// however many of its results it is in.
func requested(s beam.Scope, placed beam.PCollection, requester *requestFn, rows beam.PCollection) beam.PCollection {
	return beam.ParDo(s, sendRow, beam.CoGroupByKey(s, beam.ParDo(s, requester, placed), rows))
}

// requestFn puts a result's shard under the number of one of its two rows.
type requestFn struct {
	Right bool

	// Recent requests are not repeated, or a polygon with a million partners would send a million to one worker.
	recent map[[2]int]bool
}

const maxRecentRequests = 1 << 16

// StartBundle forgets the requests of earlier bundles, which may have failed.
func (fn *requestFn) StartBundle(func(int, int)) { fn.recent = map[[2]int]bool{} }

func (fn *requestFn) ProcessElement(shard int, r row.Row, emit func(int, int)) {
	number := r.Number
	if fn.Right {
		number = r.Rank
	}
	request := [2]int{number, shard}
	if fn.recent[request] {
		return
	}
	if len(fn.recent) == maxRecentRequests {
		clear(fn.recent)
	}
	fn.recent[request] = true
	emit(number, shard)
}

func sendRow(_ int, shards func(*int) bool, rows func(*row.Row) bool, emit func(int, row.Row)) {
	for _, r := range wire.Collect(rows) { // there is one
		sent := map[int]bool{}
		for shard := 0; shards(&shard); {
			if !sent[shard] {
				sent[shard] = true
				emit(shard, r)
			}
		}
	}
}

// shardWriter is what the steps that write shards have in common.
type shardWriter struct {
	Task []byte

	task shard.Task
	plan planReader
}

func (w *shardWriter) Setup() error { return wire.FromGob(w.Task, &w.task) }

func (w *shardWriter) write(number int, plan shard.Plan, results []row.Row, batch row.Batcher, emit func([]byte)) error {
	receipt, err := w.task.Write(number, plan.Len(), results, batch)
	if err == nil {
		emit(wire.ToGob(receipt))
	}
	return mark(err)
}

// writeFn writes a shard of results that are complete.
type writeFn struct{ shardWriter }

func (fn *writeFn) ProcessElement(number int, results func(*row.Row) bool, plans func(*shard.Plan) bool, emit func([]byte)) error {
	return fn.write(number, fn.plan.read(plans), wire.Collect(results), fn.task.Output.Batch, emit)
}

// writePairingFn writes a shard of pairs, with the values of their rows.
type writePairingFn struct {
	shardWriter
	Pairing []byte
}

func (fn *writePairingFn) ProcessElement(number int, results, leftRows, rightRows func(*row.Row) bool, plans func(*shard.Plan) bool, emit func([]byte)) error {
	var pairing row.Pairing
	if err := wire.FromGob(fn.Pairing, &pairing); err != nil {
		return err
	}
	gather, err := pairing.Gatherer(wire.Collect(leftRows), wire.Collect(rightRows))
	if err != nil {
		return mark(err)
	}
	return fn.write(number, fn.plan.read(plans), wire.Collect(results), gather, emit)
}

// receiptsFn posts the receipts of the bundles that the runner has accepted.
type receiptsFn struct{ Task []byte }

func (fn *receiptsFn) ProcessElement(_ []byte, packedReceipts func(*[]byte) bool) error {
	var task shard.Task
	if err := wire.FromGob(fn.Task, &task); err != nil {
		return err
	}
	receipts, err := decodeAll[shard.Receipt](packedReceipts)
	if err != nil {
		return err
	}
	return post(task.Folder, receiptsName, receipts)
}
