package processor

import "time"

// Stats is what calls have done: see [Record]. How the work divides between the filters depends on what
// has been built so far; the results never do.
type Stats struct {
	_ struct{} // so that fields can be added

	Results int64
	// Candidates counts the pairs that the index gave. Each is then decided by one filter.
	Candidates int64
	ByBox      int64
	ByConvex   int64
	ByRaster   int64
	ByExact    int64 // or, in an approximate answer, left open
	// ByComponents counts the exact tests and cuts that needed only the nearby components of a polygon. They are not in ByExact.
	ByComponents int64
	// Slivers counts the polygons that MinWidth dropped, and the holes that it filled.
	Slivers int64
	// Build and Validate divide the time of New. What is built or checked on demand is part of the queries.
	Build, Validate time.Duration
}

// filter names the stage that decided a candidate.
type filter uint8

const (
	byBox filter = iota
	byConvex
	byRaster
	byExact
	byComponents
)

// count notes a candidate, and which filter decided it. It does nothing to a nil Stats.
func (s *Stats) count(f filter) {
	if s == nil {
		return
	}
	s.Candidates++
	switch f {
	case byBox:
		s.ByBox++
	case byConvex:
		s.ByConvex++
	case byRaster:
		s.ByRaster++
	case byExact:
		s.ByExact++
	case byComponents:
		s.ByComponents++
	}
}

// Add adds the counts and times of t to s. It does nothing to a nil Stats.
func (s *Stats) Add(t *Stats) {
	if s == nil {
		return
	}
	s.Results += t.Results
	s.Candidates += t.Candidates
	s.ByBox += t.ByBox
	s.ByConvex += t.ByConvex
	s.ByRaster += t.ByRaster
	s.ByExact += t.ByExact
	s.ByComponents += t.ByComponents
	s.Slivers += t.Slivers
	s.Build += t.Build
	s.Validate += t.Validate
}
