package workload

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// Kind is what a job does.
type Kind string

// The kinds. Points and EachPoint take plain points, with no layer made of them: all in one call, or one by one.
// Streamed joins them a chunk at a time, as a job on a large file does.
const (
	Intersects = Kind(processor.Intersects)
	Within     = Kind(processor.Within)
	Touches    = Kind(processor.Touches)
	Points     = Kind("points")
	EachPoint  = Kind("each point")
	Streamed   = Kind("streamed")
	Overlay    = Kind("overlay")
)

// Plain reports whether the left side is plain points.
func (k Kind) Plain() bool { return k == Points || k == EachPoint || k == Streamed }

// Job is a workload, with the ratios to GEOS that it is to reach, or 0.
type Job struct {
	Name        string
	Kind        Kind
	Left, Right Source
	Cold, Warm  float64
}

// Jobs returns the jobs on the real layers, or like ones on generated layers without them.
func Jobs() []Job {
	if !HaveReal() {
		parcels, bands, square := generatedParcels, generatedBands, landscape.Landscape{}.Bound
		return []Job{
			{Name: "parcels intersects bands", Kind: Intersects, Left: parcels, Right: bands},
			{Name: "parcels within bands", Kind: Within, Left: parcels, Right: bands},
			{Name: "parcels intersects contours", Kind: Intersects, Left: parcels, Right: generated(1, landscape.Landscape.ContourLayer, 1200)},
			{Name: "parcels touches parcels", Kind: Touches, Left: parcels, Right: parcels},
			{Name: "1M points in parcels", Kind: Points, Left: UniformPoints(1_000_000, square), Right: parcels},
			{Name: "1M points in bands", Kind: Points, Left: UniformPoints(1_000_000, square), Right: bands},
			{Name: "overlay parcels, bands", Kind: Overlay, Left: parcels, Right: bands},
		}
	}
	parcels, bands, counties, land := Real("parcels"), Real("bands"), Real("counties"), Real("land")
	hills := func() orb.Bound { return orb.Collection(bands()).Bound() }
	return append([]Job{
		{"parcels intersects bands", Intersects, parcels, bands, 4, 8},
		{"parcels within bands", Within, parcels, bands, 4, 8},
		{"parcels intersects contours", Intersects, parcels, Real("contours"), 3, 5},
		{"forest intersects tundra", Intersects, Real("forest"), Real("tundra"), 4, 5},
		{"counties within land", Within, counties, land, 4, 8},
		{"counties touches counties", Touches, counties, counties, 10, 10},
		{"1M points in counties", Points, PointsInStates(1_000_000), counties, 8, 10},
		{"1M points in bands", Points, UniformPoints(1_000_000, hills), bands, 40, 100},
		{"1M points in counties, one by one", EachPoint, PointsInStates(1_000_000), counties, 0, 0},
		{"1M points in bands, one by one", EachPoint, UniformPoints(1_000_000, hills), bands, 0, 0},
		{"1M points in counties, as a join", Intersects, PointsInStates(1_000_000), counties, 0, 0},
		{"overlay parcels, bands", Overlay, parcels, bands, 20, 0},
		{"overlay forest, tundra", Overlay, Real("forest"), Real("tundra"), 10, 0},
		{"overlay counties, land", Overlay, counties, land, 30, 0},
	}, jobsOnLargeLayers()...)
}

// PointsInStates returns so many uniform points in the box around the contiguous United States.
func PointsInStates(n int) Source {
	return UniformPoints(n, func() orb.Bound { return orb.Bound{Min: orb.Point{-125, 24}, Max: orb.Point{-66, 50}} })
}

// LargeJobs returns jobs on generated layers that are unlike the real ones.
func LargeJobs() (jobs []Job) {
	for _, pair := range []struct {
		name  string
		layer func(landscape.Landscape, int) []orb.Geometry
		n     int
	}{
		{"1M small polygons, twice", landscape.Landscape.Scattered, 1_000_000},
		{"1M clustered polygons, twice", landscape.Landscape.Clustered, 1_000_000},
		{"bands of two terrains", landscape.Landscape.BandLayer, 600},
	} {
		left, right := generated(1, pair.layer, pair.n), generated(2, pair.layer, pair.n)
		if pair.name == "1M clustered polygons, twice" {
			// Two seeds would put their towns apart, so both sides come from one.
			both := generated(1, pair.layer, 2*pair.n)
			left, right = func() []orb.Geometry { return both()[:pair.n] }, func() []orb.Geometry { return both()[pair.n:] }
		}
		jobs = append(jobs, Job{"intersects: " + pair.name, Intersects, left, right, 3, 0}, Job{"overlay: " + pair.name, Overlay, left, right, 3, 0})
	}
	return jobs
}

// Tally sums up the results of a job, whatever their order.
type Tally struct {
	Pairs int
	Hash  uint64
	Area  float64
}

// Add takes in a pair.
func (t *Tally) Add(i, j int) {
	t.Pairs++
	t.Hash += uint64(2*i+1) * uint64(2*j+1) * uint64(i+3*j+1)
}

// Agrees reports whether the pairs are the same, and the areas nearly.
func (t Tally) Agrees(u Tally) bool {
	return t.Pairs == u.Pairs && t.Hash == u.Hash && math.Abs(t.Area-u.Area) <= 1e-9*t.Area
}

// Run is a job on polyq's layers.
type Run struct {
	kind        Kind
	points      []orb.Point
	left, right *processor.Layer
	options     []processor.Option
}

// Input is the geometries of a job.
type Input struct {
	Kind        Kind
	Left, Right []orb.Geometry
	points      []orb.Point
}

// Load reads or generates the geometries.
func (j Job) Load() *Input {
	in := &Input{Kind: j.Kind, Left: j.Left(), Right: j.Right()}
	for i := 0; j.Kind.Plain() && i < len(in.Left); i++ {
		in.points = append(in.points, in.Left[i].(orb.Point))
	}
	return in
}

// Start builds the layers without validating them. They borrow the geometries, as GEOS's tree does.
func (in *Input) Start(options ...processor.Option) *Run {
	r := &Run{kind: in.Kind, points: in.points, options: append(options, processor.Invalid(processor.Trust), processor.Borrow())}
	if r.right = Must(processor.New(in.Right, r.options...)); !in.Kind.Plain() {
		r.left = Must(processor.New(in.Left, r.options...))
	}
	return r
}

// Do does the job. It sums the areas of an overlay only if asked, since that is no part of the job.
func (r *Run) Do(areas bool) (t Tally) {
	switch r.kind {
	case Points:
		for pair, err := range r.right.Points(context.Background(), r.points, r.options...) {
			t.Add(Must(pair.Left, err), pair.Right)
		}
	case EachPoint:
		for i, p := range r.points {
			for row, err := range r.right.Point(p) {
				t.Add(i, Must(row, err))
			}
		}
	case Streamed:
		options := slices.Concat(r.options, []processor.Option{processor.FollowedBy(len(r.points) - plan.ChunkRows)})
		for first := 0; first < len(r.points); first += plan.ChunkRows {
			chunk := Must(processor.NewPoints(r.points[first:min(first+plan.ChunkRows, len(r.points))], r.options...))
			for pair, err := range processor.Join(context.Background(), chunk, r.right, processor.Intersects, options...) {
				t.Add(first+Must(pair.Left, err), pair.Right)
			}
			options = r.options
		}
	case Overlay:
		for piece, err := range processor.Overlay(context.Background(), r.left, r.right, overlay.Intersection, r.options...) {
			if t.Add(Must(piece.Left, err), piece.Right); areas {
				t.Area += Must(geom.NewShape(piece.Geometry)).Area()
			}
		}
	default:
		for pair, err := range processor.Join(context.Background(), r.left, r.right, processor.Predicate(r.kind), r.options...) {
			t.Add(Must(pair.Left, err), pair.Right)
		}
	}
	return t
}
