package loaders

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A stretchSurvey is what a span adds to the summary of its file. Its rows count from 0.
type stretchSurvey struct {
	End       record.Position
	Columns   []record.Column
	IDs       record.Column
	Systems   []record.System // each once, with its first row
	Dimension geom.Dimension
	Warnings  record.Warnings
}

// Survey reads span i, and visits the geometry of its rows, which are numbered from 0. It returns an empty survey if it
// or visit meets a fault, and an error only if the file system fails or the context ends.
func (f SpanFile) Survey(ctx context.Context, i int, visit func(*column.Batch) error) ([]byte, error) {
	var survey stretchSurvey
	err := f.withInput(ctx, func(in *input) (err error) {
		survey, err = f.survey(ctx, in, i, visit)
		return err
	})
	if err == nil {
		return toGob(survey)
	}
	if _, ofFileSystem := errors.AsType[*fs.PathError](err); ofFileSystem {
		return nil, err
	}
	return nil, ctx.Err() // Settle will meet the fault again, if it is real
}

func (f SpanFile) survey(ctx context.Context, in *input, i int, visit func(*column.Batch) error) (survey stretchSurvey, err error) {
	source, err := in.surveySource(ctx)
	if err != nil {
		return survey, err
	}
	divisible := in.divisible(ctx, source)
	if divisible == nil || f.Spans == 0 {
		return survey, errors.Join(record.ErrChanged, source.Close())
	}
	cut := func(i int) int64 { return divisible.Length() * int64(i) / int64(f.Spans) }
	end := cut(i + 1)
	if err := f.narrow(divisible, record.Position{Unit: cut(i)}, end); err != nil {
		return survey, errors.Join(err, source.Close())
	}
	s := newSummary()
	p := newPass(source, in.workers, asDecoded)
	err = p.each(ctx, func(b *record.Batch) error {
		for _, system := range b.Systems {
			if !slices.ContainsFunc(survey.Systems, func(seen record.System) bool { return seen.Name == system.Name }) {
				survey.Systems = append(survey.Systems, system)
			}
		}
		return s.addAndVisit(b, visit)
	})
	survey.End = divisible.End()
	survey.End.Unit = end
	survey.End.Row = s.rows
	survey.Columns = s.catalog.Columns()
	survey.IDs = s.ids
	survey.Dimension = s.dimension
	survey.Warnings = p.warnings
	return survey, err
}

// surveySource starts a pass that decodes everything, so that it meets every fault and every cause for a warning.
func (in *input) surveySource(ctx context.Context) (driver.Source, error) {
	if err := in.identify(ctx); err != nil {
		return nil, err
	}
	if in.declared != nil {
		return in.declared.Scan(driver.Request{Parts: in.declaredLayer().header.All()})
	}
	return in.firstPass(ctx, true)
}

func (s *summary) addAndVisit(b *record.Batch, visit func(*column.Batch) error) error {
	if err := s.add(b); err != nil {
		return err
	}
	return visitPieces(partsOf(&b.Batch, &column.Schema{}, column.Parts{Geometry: true}), visit)
}

// Settle takes the surveys of all spans, and visits the geometry of the rest of the file.
func (f SpanFile) Settle(ctx context.Context, surveys [][]byte, visit func(*column.Batch) error) (layout *SpanLayout, err error) {
	err = f.withInput(ctx, func(in *input) error {
		s := &settling{summary: newSummary(), starts: []record.Position{{}}}
		if err := s.addSurveys(surveys); err != nil {
			return err
		}
		l, err := s.addRest(ctx, in, f, visit)
		if err != nil {
			return err
		}
		layout, err = s.layout(l.header)
		return err
	})
	return layout, err
}

// settling is the summary of a file's first spans.
type settling struct {
	*summary
	starts   []record.Position // of each of those spans, and of the rest
	warnings record.Warnings   // of their rows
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
		if err := s.catalog.Add(survey.Columns...); err != nil {
			return err
		}
		if err := s.system.add(survey.Systems); err != nil {
			return err
		}
		s.warnings.Merge(survey.Warnings)
		s.ids.Merge(survey.IDs)
		s.dimension = max(s.dimension, survey.Dimension)
		s.rows = end.Row
		s.starts = append(s.starts, end)
	}
	return nil
}

// shift numbers the survey's rows from first.
func (s *stretchSurvey) shift(first int) {
	s.Warnings.Shift(first)
	for i := range s.Columns {
		s.Columns[i].Shift(first)
	}
	s.IDs.Shift(first)
	for i := range s.Systems {
		s.Systems[i].Row += first
	}
}

// addRest reads what the surveys have left, and returns the whole file's layer.
func (s *settling) addRest(ctx context.Context, in *input, f SpanFile, visit func(*column.Batch) error) (l *layer, err error) {
	source, err := in.surveySource(ctx)
	if err != nil {
		return nil, err
	}
	if err := f.narrow(in.divisible(ctx, source), s.position(), record.ToEnd); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	p := newPass(source, in.workers, asDecoded)
	if err := p.each(ctx, func(b *record.Batch) error { return s.addAndVisit(b, visit) }); err != nil {
		return nil, err
	}
	if in.declared != nil {
		l = in.declaredLayer()
		l.header.Rows = s.rows
	} else if l, err = in.inferredLayer(ctx, s.summary, source.(*draftSource).Header(), nil); err != nil {
		return nil, err
	}
	if err := l.checkHasGeometry(); err != nil {
		return nil, err
	}
	l.warn(in.name, s.warnings, p.warnings)
	return l, conformer{&l.header.Schema, &s.catalog, s.ids, l.header.All()}.fault()
}

func (s *settling) layout(header Header) (_ *SpanLayout, err error) {
	l := &SpanLayout{Header: header}
	for _, start := range s.starts {
		l.Starts = append(l.Starts, start.Row)
	}
	l.Starts = append(l.Starts, s.rows)
	l.State, err = toGob(layoutState{Columns: s.catalog.Columns(), Starts: s.starts})
	return l, err
}
