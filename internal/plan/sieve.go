package plan

// Most conditions run down to the scan. One that measures the geometry cannot: it must see that as the job does, after its
// repair and in the job's coordinate system. So it is put off, and tested above those steps. Its other terms still go first.

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// putOff takes from a choice the conditions that measure, and with them its choice of fields, since they may read others. It
// returns those as a second choice, for [Job.sieve].
func (j *Job) putOff(c *choice) (late *choice) {
	late = new(choice)
	all := c.conditions
	c.conditions = nil
	for _, condition := range all {
		if len(condition.Measures()) > 0 {
			late.conditions = append(late.conditions, condition)
		}
		if early := condition.Unmeasured(); early != nil {
			host := expr.Host{Lapse: j.countLapses(c.from.Describe(), early.String())}
			c.conditions = append(c.conditions, early.In(host))
		}
	}
	if len(late.conditions) > 0 {
		late.selects, late.columns = c.selects, c.columns
		c.selects, c.columns = false, nil
		j.layer.sieves.Store(j.layer.passesOn())
	}
	return late
}

// sieve applies a choice that was put off to an input that is in its last system.
func (j *Job) sieve(late *choice, in Input) (Input, error) {
	if len(late.conditions) == 0 {
		return in, nil
	}
	from := in.Describe()
	s := &sieved{Schema: *from, job: j, in: in}
	for _, condition := range late.conditions {
		host, err := j.host(from, condition.String(), condition.Measures())
		if err != nil {
			return nil, err
		}
		s.conditions = append(s.conditions, condition.In(host))
	}
	s.filtered = true
	s.dimension = func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		highest, err := j.scanForDimensionWithin(s, in)(conditions, enough)
		if highest == geom.Nothing && err == nil { // as in orOfAll
			return from.dimension(conditions, enough)
		}
		return highest, err
	}
	fields := &choice{from: s, selects: late.selects, columns: late.columns}
	return fields.of(s), nil
}

// sieved is the rows of an input that meet some conditions which measure. It shares the input's index.
type sieved struct {
	Schema
	job        *Job
	in         Input
	conditions []*expr.Condition
}

// translate returns what a need of the sieve asks of its input.
func (s *sieved) translate(need Need) Need {
	own := Need{Parts: need.Parts, Conditions: s.conditions}
	need.Parts = own.partsRead()
	return need
}

func (s *sieved) Batches(need Need) Stream {
	asked := s.translate(need)
	batches := s.in.Batches(asked)
	if !need.AsGiven || s.policy == processor.Trust {
		return s.job.meeting(&s.Schema, batches, Need{Parts: need.Parts, Conditions: s.conditions})
	}
	return nonEmpty(produced(func(emit func(*column.Batch) error) error { // the repair is measured, and the original passed on
		return each(s.job.check(&s.Schema, processor.Repair, batches, asked.Parts), func(b *checkedBatch) error {
			rows, err := rowsMeeting(s.Name, s.conditions, b.used)
			if err != nil {
				return err
			}
			return emit(b.given.Take(rows, need.Parts))
		})
	}))
}

func (s *sieved) Hold(need Need) (*Table, error) {
	t, err := s.in.Hold(s.translate(need))
	if err != nil {
		return nil, err
	}
	var conditions []*expr.Condition
	if t.mask != nil {
		conditions = slices.Clone(t.mask.conditions)
	}
	narrowed := *t
	narrowed.mask = newMask(t.indexedRows, append(conditions, t.columns.conditions(s.conditions)...))
	return &narrowed, nil
}

func (s *sieved) atHand(need Need) bool { return s.in.atHand(s.translate(need)) }
