package loaders

import (
	"errors"
	"io"
	"io/fs"
	"slices"

	"github.com/polyq/polyq/internal/span"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A stretchSurvey is what a span adds to the summary of its file. Its rows count from 0.
type stretchSurvey struct {
	End      record.Position
	Columns  []record.Column
	Systems  []record.System // each once, with its first row
	HasIDs   bool
	Warnings record.Warnings
}

func (spanReader) Survey(f span.File, i int, visit span.Visitor) ([]byte, error) {
	var survey stretchSurvey
	err := withSpanInput(f, func(in *input) (err error) {
		survey, err = in.survey(f, i, visit)
		return err
	})
	if _, ofFileSystem := errors.AsType[*fs.PathError](err); ofFileSystem {
		return nil, err
	}
	if err != nil {
		return nil, nil // Settle will meet it again, if it is real
	}
	return toGob(survey)
}

func (in *input) survey(f span.File, i int, visit span.Visitor) (survey stretchSurvey, err error) {
	var end int64
	p, err := in.startSpan(f, func(length int64) (record.Position, int64) {
		cut := func(i int) int64 { return length * int64(i) / int64(f.Spans) }
		end = cut(i + 1)
		return record.Position{Unit: cut(i)}, end
	})
	if err != nil {
		return survey, err
	}
	s := &summary{declared: p.declared}
	err = p.extend(s, func(_ *summary, b *record.OldBatch) error {
		for _, system := range b.Systems {
			if !slices.ContainsFunc(survey.Systems, func(seen record.System) bool { return seen.Name == system.Name }) {
				survey.Systems = append(survey.Systems, system)
			}
		}
		return visit(spanBatch(b))
	})
	if err != nil {
		return survey, err
	}
	survey.End = in.divisible(p).End()
	survey.End.Unit = end
	survey.End.Row = s.rows
	survey.Columns = s.catalog.Columns()
	survey.HasIDs = s.hasIDs
	survey.Warnings = p.warnings
	return survey, nil
}

func (spanReader) Settle(f span.File, surveys [][]byte, visit span.Visitor) (layout span.Layout, err error) {
	err = withSpanInput(f, func(in *input) error {
		s := &settling{starts: []record.Position{{}}}
		if err := s.addSurveys(surveys); err != nil {
			return err
		}
		if err := s.addRest(in, f, visit); err != nil {
			return err
		}
		layout, err = s.layout()
		return err
	})
	return layout, err
}

// settling is the summary of a file's first spans.
type settling struct {
	summary
	starts   []record.Position // of each of those spans, and of the rest
	warnings record.Warnings   // of their rows
	first    *record.OldBatch  // of the file, or nil
}

func (s *settling) position() record.Position { return s.starts[len(s.starts)-1] }

// addSurveys takes in the surveys up to the first that does not hold.
func (s *settling) addSurveys(surveys [][]byte) error {
	for _, data := range surveys {
		if len(data) == 0 {
			return nil
		}
		var survey stretchSurvey
		if err := fromGob(data, &survey); err != nil {
			return err
		}
		end, holds := s.position().Then(survey.End)
		if !holds {
			return nil
		}
		survey.shift(s.rows)
		if err := s.catalog.Add(survey.Columns); err != nil {
			return err
		}
		if err := s.system.add(survey.Systems); err != nil {
			return err
		}
		s.warnings.Merge(survey.Warnings)
		s.hasIDs = s.hasIDs || survey.HasIDs
		s.rows = end.Row
		s.starts = append(s.starts, end)
	}
	return nil
}

// shift numbers the survey's rows from first.
func (s *stretchSurvey) shift(first int) {
	s.Warnings.Shift(first)
	for i := range s.Columns {
		s.Columns[i].FirstWordRow += first
	}
	for i := range s.Systems {
		s.Systems[i].Row += first
	}
}

// addRest reads what the surveys have left, and completes the summary.
func (s *settling) addRest(in *input, f span.File, visit span.Visitor) error {
	p, err := in.startSpan(f, func(int64) (record.Position, int64) { return s.position(), record.ToEnd })
	if err != nil {
		return err
	}
	s.declared = p.declared
	err = p.extend(&s.summary, func(_ *summary, b *record.OldBatch) error {
		if b.First == 0 {
			s.first = b
		}
		return visit(spanBatch(b))
	})
	if err != nil {
		return err
	}
	s.warnings.Merge(p.warnings)
	if err := s.complete(p.source.Header()); err != nil || s.first != nil {
		return err
	}
	// The first batch shows whether WGS 84 can be assumed. A span may have ended inside it.
	if p, err = in.start(spanParts(f)); err != nil {
		return err
	}
	if s.first, err = p.next(); errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (s *settling) layout() (span.Layout, error) {
	schema := s.schema(s.first)
	l := span.Layout{CRS: string(schema.CRS), HasIDs: schema.HasIDs}
	for _, field := range schema.Fields {
		l.Fields = append(l.Fields, span.Field{Name: field.Name, Type: uint8(field.Type)})
	}
	for _, w := range publicWarnings("", s.header.Warnings, s.catalog.Warnings(), s.warnings) {
		l.Warnings = append(l.Warnings, span.Warning{Kind: string(w.Kind), Message: w.Message, Row: w.Row, Count: w.Count})
	}
	for _, start := range s.starts {
		l.Starts = append(l.Starts, start.Row)
	}
	l.Starts = append(l.Starts, s.rows)
	var err error
	l.State, err = toGob(layoutState{Columns: s.catalog.Columns(), Starts: s.starts})
	return l, err
}
