package plan

import (
	"context"
	"time"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/processor"
)

// A Run is one pass over a layer's features, from a call such as Write to its return.
type Run struct {
	ctx    context.Context
	jobs   []*Job
	shifts shifts
	// thorough says that each job is to do all its work, although no part of the result is wanted.
	thorough bool

	// Time that passes is added to one account, a field of some job's Stats. That is nil while the processor times itself.
	account *time.Duration
	since   time.Time
}

// A Job is one layer's share in a run.
type Job struct {
	*Run
	*Options
	layer    *Layer
	access   Access
	reading  reading
	stats    Stats
	progress Progress // nil unless the layer is the one that was asked for, or only steps lie between them
	finished bool     // the last report said that all was done
	counts   bool     // it counts the rows of its inputs and reports its progress, so a sink need not
	sketches bool     // it transforms its inputs only as closely as a picture needs
	shiftsAt shiftMark

	writesNoSize bool      // of its own accord
	measures     bool      // an expression of its own takes a size, or its layer is being described
	lapses       []*lapses // of each of its expressions
}

// Progress is told how many rows of the input are done. It may be nil.
type Progress func(done, total int)

// Access says whether a job will hold all rows of an input. A file whose schema takes a first pass is then read just once.
type Access bool

// The kinds of access.
const (
	Held     Access = true
	Streamed Access = false
)

// begin starts a run, and gives the layer's own job to a function. The run ends when that returns.
func (l *Layer) begin(ctx context.Context, access Access, edges reading, do func(j *Job) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := l.acquire(); err != nil {
		return err
	}
	defer l.release()
	r := &Run{ctx: ctx}
	defer r.end()
	if err := do(r.newJob(l, access, edges)); err != nil {
		return err
	}
	for _, j := range r.jobs {
		j.reportUnusedUnits()
	}
	return nil
}

// run binds the layer, and gives its node to a sink.
func (l *Layer) run(ctx context.Context, access Access, edges reading, progress Progress, sink func(j *Job, in Input) error) error {
	return l.begin(ctx, access, edges, func(j *Job) error {
		j.progress = progress
		in, err := j.bind()
		if err != nil {
			return err
		}
		if err := l.checkGrids(); err != nil {
			return err
		}
		return sink(j, in)
	})
}

func (r *Run) newJob(l *Layer, access Access, edges reading) *Job {
	j := &Job{Run: r, Options: &l.options, layer: l, access: access, reading: l.readingOf(edges), shiftsAt: r.shifts.mark()}
	r.jobs = append(r.jobs, j)
	return j
}

func (r *Run) end() {
	r.charge(nil)
	for _, j := range r.jobs {
		j.layer.log.record(&j.stats)
		for _, l := range j.lapses {
			l.report(&j.layer.log)
		}
	}
}

// bind returns the node of the job's layer. If that has kept all its rows, its verb has nothing to do.
func (j *Job) bind() (Input, error) {
	if kept := j.cache().kept.Load(); kept != nil && kept.complete && !j.layer.sieves.Load() && j.shifts.adopt(kept.shifts) {
		return j.held(kept.schema, kept.rows), nil
	}
	return j.layer.verb.Bind(j)
}

// Open binds one of the job's inputs, as it is. A table is an error, unless the verb takes one.
func (j *Job) Open(input int, access Access) (Input, error) {
	below := j.newJob(j.layer.inputs[input], access, j.reading)
	if j.layer.isStep() {
		below.progress = j.progress
		defer func() { j.counts = below.counts }()
	}
	in, err := below.bind()
	if err != nil || j.layer.takesTables() {
		return in, err
	}
	return in, in.Describe().needGeometry()
}

// OpenSelected binds the job's first input, with the rows, the fields and the coordinate system that its options ask for.
func (j *Job) OpenSelected(access Access) (Input, error) {
	in, err := j.Open(0, access)
	if err != nil {
		return nil, err
	}
	return j.asAsked(in, new(cache))
}

// hold is Input.Hold for a job, which counts the rows.
func (j *Job) hold(in Input, need Need) (*Table, error) {
	t, err := in.Hold(need)
	if err != nil {
		return nil, err
	}
	j.stats.Rows += t.index.Len()
	j.warnOfNoGeometry(in.Describe(), t.index.Len(), t.extent())
	return t, j.ctx.Err()
}

func (j *Job) workers() int { return parallel.Workers(j.Workers) }

// engineOptions returns what every call of the processor is given.
func (j *Job) engineOptions(more ...processor.Option) []processor.Option {
	return append([]processor.Option{processor.Workers(j.Workers), processor.Record(&j.stats.Stats)}, more...)
}

func (j *Job) report(done, total int) {
	if j.progress != nil {
		j.finished = done == total
		j.progress(done, total)
	}
}

// reportEnd reports that all rows of an input are done, since conditions and windows may have left out the last ones.
func (j *Job) reportEnd(s *Schema) {
	if !j.finished && !s.fromJob && s.rows > 0 {
		j.report(s.rows, s.rows)
	}
}

// reportRows reports that the rows of an input are done up to a number. The total of a job's result grows as it comes.
func (j *Job) reportRows(s *Schema, done, known int) {
	if s.fromJob {
		j.report(done, known)
		return
	}
	j.report(done, max(known, s.rows))
}

// charge adds the time from now on to an account, and returns the one that it went to before.
func (r *Run) charge(account *time.Duration) *time.Duration {
	now := time.Now()
	before := r.account
	if before != nil {
		*before += now.Sub(r.since)
	}
	r.account = account
	r.since = now
	return before
}

// read is Input.Batches for a job, which counts the rows and reports its progress.
func (j *Job) read(in Input, need Need) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		err := each(in.Batches(need), func(b *column.Batch) error {
			j.stats.Rows += b.Len
			if err := emit(b); err != nil {
				return err
			}
			j.reportRows(in.Describe(), endOf(b), endOf(b))
			return j.ctx.Err()
		})
		if err == nil {
			j.reportEnd(in.Describe())
		}
		return err
	})
}
