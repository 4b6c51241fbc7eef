package loaders

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A folderSource scans one member after another. Each is closed when the last of its jobs has run, so no more are open than
// a pass has jobs in hand.
type folderSource struct {
	*partitioned
	request driver.Request
	waiting []*member
	present *memberScan   // nil between two members
	begun   []*memberScan // those that may still be open
}

// A memberScan is the scan of one file.
type memberScan struct {
	*member
	in     *input
	source driver.Source
	users  atomic.Int32 // its jobs that have not run, and the folderSource until that has moved on
}

func (p *partitioned) Scan(r driver.Request) (driver.Source, error) {
	s := &folderSource{partitioned: p, request: r}
	for _, row := range p.meeting(r.Conditions) {
		if m := p.members[row]; m.Rows > 0 && m.mayMeet(r) {
			s.waiting = append(s.waiting, m)
		}
	}
	return s, nil
}

// meeting returns the indexes of the members whose keys leave it possible that a row meets some conditions.
func (p *partitioned) meeting(conditions []*expr.Condition) []int {
	isStored := func(field int) bool { return p.keys.Columns[field].Len() == 0 }
	ofKeys := slices.DeleteFunc(slices.Clone(conditions), func(c *expr.Condition) bool {
		return len(c.Columns()) == 0 || slices.ContainsFunc(c.Columns(), isStored)
	})
	rows, err := expr.Filter(ofKeys, p.keys)
	if err != nil { // the rows themselves will report it
		rows, _ = expr.Filter(nil, p.keys)
	}
	return slices.DeleteFunc(rows, func(row int) bool {
		bounds := func(field int) expr.Bounds {
			switch {
			case isStored(field):
				return expr.Bounds{}
			case p.keys.Columns[field].IsNull(row):
				return expr.Bounds{AllNull: true}
			}
			return expr.Bounds{Range: p.keys.Columns[field].Take([]int{row, row})}
		}
		return slices.ContainsFunc(conditions, func(c *expr.Condition) bool { return !c.MayHold(bounds) })
	})
}

// mayMeet returns false only if a member's extent misses the windows. It allows for a writer that has rounded that.
func (m *member) mayMeet(r driver.Request) bool {
	if m.Extent == nil || m.Spherical {
		return true
	}
	const rounding = 1e-6
	box := *m.Extent
	size := max(1, math.Abs(box.Left()), math.Abs(box.Right()), math.Abs(box.Bottom()), math.Abs(box.Top()))
	return r.Wants(box.Pad(rounding * size))
}

func (s *folderSource) Next() (record.Job, error) {
	for {
		if s.present == nil {
			if len(s.waiting) == 0 {
				return nil, io.EOF
			}
			if err := s.begin(s.waiting[0]); err != nil {
				return nil, inMember(s.waiting[0], err)
			}
			s.waiting = s.waiting[1:]
		}
		scan := s.present
		job, err := scan.source.Next()
		if errors.Is(err, io.EOF) {
			s.present = nil
			scan.release()
			continue
		}
		if err != nil {
			return nil, inMember(scan.member, err)
		}
		scan.users.Add(1)
		conformed := job.Then(func(b *record.Batch, err error) error {
			if err == nil {
				err = s.conform(b, scan.member)
			}
			return inMember(scan.member, err)
		})
		return func() (*record.Batch, error) {
			defer scan.release() // the Rest of a batch reads no more of the file
			return conformed()
		}, nil
	}
}

// begin starts the scan of a member, whose rows get the layer's numbers.
func (s *folderSource) begin(m *member) error {
	in, err := s.open(context.Background(), m)
	if err != nil {
		return err
	}
	own := in.declared.Layer()
	if n := len(m.Schema.Fields); own.Rows != m.Rows || len(own.Schema.Fields) != n+len(m.keys) || !slices.Equal(own.Schema.Fields[:n], m.Schema.Fields) {
		return errors.Join(record.ErrChanged, in.close())
	}
	source, err := in.declared.Scan(s.requestOf(m, own.Schema.Fields))
	if err != nil {
		return errors.Join(err, in.close())
	}
	in.cleanups = append(in.cleanups, source.Close)
	s.present = &memberScan{member: m, in: in, source: source}
	s.present.users.Store(1)
	s.begun = slices.DeleteFunc(s.begun, func(scan *memberScan) bool { return scan.users.Load() == 0 })
	s.begun = append(s.begun, s.present)
	return source.(record.Divisible).Narrow(record.Position{Row: m.first}, record.ToEnd)
}

// requestOf returns what to ask of a member with some fields. It gets the conditions on those that it has as the layer does.
func (s *folderSource) requestOf(m *member, fields []column.Field) driver.Request {
	r := driver.Request{Parts: column.Parts{Geometry: s.request.Geometry}, Windows: s.request.Windows}
	for i, own := range m.fields {
		if s.request.Has(i) && own != lacking {
			r.Parts = r.With(own)
		}
	}
	differs := func(i int) bool { return m.fields[i] == lacking || fields[m.fields[i]] != s.layer.Schema.Fields[i] }
	for _, c := range s.request.Conditions {
		if !slices.ContainsFunc(c.Columns(), differs) {
			r.Conditions = append(r.Conditions, c.Through(m.fields))
		}
	}
	return r
}

// conform gives a member's batch the columns of the layer.
func (s *folderSource) conform(b *record.Batch, m *member) error {
	own := b.Columns
	b.Columns = column.NewBatch(&s.layer.Schema).Columns
	for i, at := range m.fields {
		switch c := &b.Columns[i]; {
		case !s.request.Has(i):
		case at == lacking:
			*c = column.Nulls(c.Field, b.Len)
		default:
			if row := c.Widen(&own[at]); row != column.NoRow {
				return record.At(b.Number(row), 0, record.Unsupported(
					"other files make the field %s of type %s, which cannot hold this value exactly", c.Name, c.Type))
			}
		}
	}
	return nil
}

func (m *memberScan) release() {
	if m.users.Add(-1) == 0 {
		_ = m.in.close() // it was only read
	}
}

func (s *folderSource) Close() error {
	var errs []error
	for _, scan := range s.begun {
		errs = append(errs, scan.in.close())
	}
	return errors.Join(errs...)
}

// inMember adds a member's name to an error, and its own number for the row. Nil stays nil.
func inMember(m *member, err error) error {
	if failed, ok := errors.AsType[*record.RowError](err); ok && failed.Row >= 0 {
		return record.At(failed.Row, 0, fmt.Errorf("row %d of %s: %w", failed.Row-m.first, m.name, failed.Err))
	}
	return inFile(m.name, err)
}
