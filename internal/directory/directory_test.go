package directory_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// layer is a directory over some shapes, which it searches by brute force.
type layer struct {
	directory.Directory
	shapes []*geom.Shape
	read   sync.Map // the rows whose rings have been asked for
}

func layerOf(geometries []orb.Geometry) *layer {
	l := new(layer)
	for _, g := range geometries {
		l.shapes = append(l.shapes, awkward.Shape(g))
	}
	return l
}

func (l *layer) Size() (box geom.Box, rows, vertices int) {
	box = geom.EmptyBox()
	for _, shape := range l.shapes {
		box = box.Union(shape.Box())
		vertices += len(shape.Vertices())
	}
	return box, len(l.shapes), vertices
}

func (l *layer) Search(rows []int, window geom.Box) ([]int, error) {
	for row, shape := range l.shapes {
		if shape.Box().Intersects(window) {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

func (l *layer) Box(row int) (geom.Box, error) { return l.shapes[row].Box(), nil }

func (l *layer) Rings(rings [][]geom.Point, row int) ([][]geom.Point, error) {
	l.read.Store(row, true)
	if l.shapes[row].Dimension() == geom.Areas {
		for _, ring := range l.shapes[row].Paths() {
			rings = append(rings, ring)
		}
	}
	return rings, nil
}

func (l *layer) expect(t *testing.T, points []geom.Point, times int) {
	t.Helper()
	l.Expect(t.Context(), l, 2, times*len(points), 0, func(i int) geom.Point { return points[i/times] })
}

// classes counts how often each class was given.
type classes [directory.Undecided + 1]int

// check holds what the directory says of some points to the exact location in every shape.
func (l *layer) check(t *testing.T, points []geom.Point, seen *classes) {
	t.Helper()
	locations := [...]geom.Location{
		directory.Exterior: geom.Exterior, directory.Interior: geom.Interior,
		directory.Boundary: geom.Boundary, directory.Inside: geom.Interior,
	}
	for i, p := range points {
		row := i % len(l.shapes)
		if class := l.Locate(l, row, p); class != directory.Undecided {
			assert.Equal(t, l.shapes[row].Locate(p), locations[class], "row %d at %v", row, p)
		}
		hits, listed := l.Find(p).Hits(nil, p)
		if !listed {
			continue
		}
		for row, shape := range l.shapes {
			class := directory.Exterior
			if len(hits) > 0 && int(hits[0].Row) == row {
				class = hits[0].Class
				seen[class]++
				hits = hits[1:]
			}
			if class != directory.Undecided && locations[class] != shape.Locate(p) {
				t.Errorf("row %d at %v has class %d, and location %d", row, p, class, shape.Locate(p))
				return
			}
		}
		if len(hits) > 0 {
			t.Errorf("rows out of order at %v: %v", p, hits)
		}
	}
}

// hardPoints returns vertices, middles of edges, points level with a vertex or above it, and their neighbours.
func (l *layer) hardPoints(random *rand.Rand, n int) (points []geom.Point) {
	shapes := slices.DeleteFunc(slices.Clone(l.shapes), func(s *geom.Shape) bool { return s.NumPaths() == 0 })
	edge := func() geom.Segment {
		shape := shapes[random.IntN(len(shapes))]
		return shape.Edge(random.IntN(len(shape.Vertices()) - 1))
	}
	for range n {
		e, other := edge(), edge().A
		p := []geom.Point{e.A, e.Box().Centre(), {X: other.X, Y: e.A.Y}, {X: e.A.X, Y: e.B.Y}}[random.IntN(4)]
		switch random.IntN(4) {
		case 0:
			p.X = math.Nextafter(p.X, other.X)
		case 1:
			p.Y = math.Nextafter(p.Y, other.Y)
		case 2:
			p.X += (e.B.X - e.A.X) * random.NormFloat64()
		}
		points = append(points, p)
	}
	return points
}

// geometriesOf returns degenerate shapes on a lattice, whose vertices lie on the sides of cells; neighbours that
// share their borders; or large rings with many edges. They are scaled and moved by the seed.
func geometriesOf(seed int) (geometries []orb.Geometry) {
	src := awkward.New(seed, 16<<(seed%4))
	land := landscape.Landscape{}
	switch seed % 8 {
	case 0:
		geometries = land.ParcelLayer(60)
	case 1:
		geometries = land.BandLayer(60)
	default:
		for range 1 + seed%13 {
			geometries = append(geometries, src.Geometry(40))
		}
	}
	scale := []float64{1, 0.1, 0x1p-100, 0x1p100, 1}[seed%5]
	offset := []float64{0, -8, 0x1p44}[seed%3]
	for i, g := range geometries {
		geometries[i] = project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
			return orb.Point{(p[0] + offset) * scale, (p[1] - offset) * scale}
		})
	}
	return append(geometries, nil)
}

func TestAnswersAreExactHoweverItGrows(t *testing.T) {
	t.Parallel()
	var seen classes
	for seed := range testenv.Rounds(24) {
		l := layerOf(geometriesOf(seed))
		points := l.hardPoints(rand.New(rand.NewPCG(uint64(seed), 0)), 300)
		switch seed / 8 % 3 {
		case 0:
			l.Fill(l, 2, 50_000)
		case 1:
			l.expect(t, points, 8)
			l.check(t, points, &seen)
			l.expect(t, points[:50], 500)
		case 2:
			for _, p := range slices.Repeat(points, 40) {
				l.Count(l, l.Find(p), p, 1)
			}
		}
		l.check(t, points, &seen)
		require.False(t, t.Failed(), "seed %d", seed)
	}
	assert.Positive(t, slices.Min(seen[:]), "every class occurs: %v", seen)
}

// jagged returns a ring of many short edges on the integer lattice, so that many vertices are level with each other.
func jagged(random *rand.Rand, centre orb.Point, vertices int) orb.Polygon {
	var ring orb.Ring
	for i := range vertices {
		radius := float64(vertices) * (1 + random.Float64()/50)
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
		ring = append(ring, orb.Point{centre[0] + math.Round(radius*cos), centre[1] + math.Round(radius*sin)})
	}
	return orb.Polygon{append(ring, ring[0])}
}

func TestLongChainsAreExact(t *testing.T) {
	t.Parallel()
	var seen classes
	for seed := range testenv.Rounds(6) {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		l := layerOf([]orb.Geometry{jagged(random, orb.Point{}, 20_000), jagged(random, orb.Point{9000, 700}, 8000)})
		points := l.hardPoints(random, 2000)
		l.expect(t, points, 1+seed%3)
		l.check(t, points, &seen)
		require.NoError(t, l.Change(l, func() (int, geom.Box, error) {
			former := l.shapes[1].Box()
			l.shapes[1] = awkward.Shape(jagged(random, orb.Point{8000, -900}, 9000))
			return 1, former, nil
		}))
		l.check(t, append(points, l.hardPoints(random, 1000)...), &seen)
		require.False(t, t.Failed(), "seed %d", seed)
	}
	assert.Positive(t, slices.Min(seen[:directory.Undecided]), "every decided class occurs: %v", seen)
}

func TestFindEachIsFind(t *testing.T) {
	t.Parallel()
	l := layerOf(geometriesOf(0))
	points := l.hardPoints(rand.New(rand.NewPCG(1, 1)), 500)
	points = append(points, geom.Point{X: math.NaN()}, geom.Point{Y: math.Inf(1)}, geom.Point{X: 1e99})
	for range 2 { // without a tree, and with one
		var batch directory.Batch
		for some := range slices.Chunk(points, directory.BatchSize) {
			l.FindEach(&batch, some)
			for i, p := range some {
				want, wantListed := l.Find(p).Hits(nil, p)
				got, listed := batch.Cell(i).Hits(nil, p)
				require.Equal(t, want, got, p)
				require.Equal(t, wantListed, listed, p)
				require.Equal(t, l.Find(p).Empty(), (batch.Sole|batch.Mixed)>>i&1 == 0)
			}
		}
		l.expect(t, points, 50)
	}
	assert.False(t, l.Find(geom.Point{X: math.NaN()}).Empty())
	assert.True(t, l.Find(geom.Point{X: 1e99}).Empty())
}

func TestChangesKeepItExact(t *testing.T) {
	t.Parallel()
	var seen classes
	for seed := range testenv.Rounds(12) {
		geometries := geometriesOf(seed)
		l := layerOf(geometries)
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		points := l.hardPoints(random, 200)
		l.expect(t, points, 50)
		for range 6 {
			g := geometries[random.IntN(len(geometries))]
			switch random.IntN(8) {
			case 0:
				g = nil
			case 1:
				g = orb.LineString{points[0].Orb(), points[1].Orb()}
			}
			require.NoError(t, l.Change(l, func() (int, geom.Box, error) {
				row := random.IntN(len(l.shapes) + 1)
				if row == len(l.shapes) {
					l.shapes = append(l.shapes, awkward.Shape(nil))
				}
				former := l.shapes[row].Box()
				l.shapes[row] = awkward.Shape(g)
				return row, former, nil
			}))
			l.check(t, points, &seen)
			l.expect(t, points, 20)
		}
		require.False(t, t.Failed(), "seed %d", seed)
	}
	assert.Positive(t, slices.Min(seen[:]), "every class occurs: %v", seen)
}

func TestItGrowsWhileItIsRead(t *testing.T) {
	t.Parallel()
	l := layerOf(landscape.Landscape{}.BandLayer(60))
	points := l.hardPoints(rand.New(rand.NewPCG(1, 1)), 400)
	l.expect(t, points[:1], 200) // makes the root, which the others would otherwise go without while one is at it
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			var seen classes
			for range 4 {
				for _, p := range slices.Repeat(points, 10) {
					l.Count(l, l.Find(p), p, 1)
				}
				l.check(t, points, &seen)
				l.expect(t, points, 10)
			}
			assert.Positive(t, seen[directory.Boundary])
		})
	}
	group.Wait()
}

func TestOnlyRowsNearThePointsAreRead(t *testing.T) {
	t.Parallel()
	l := layerOf(landscape.Landscape{}.ParcelLayer(2500))
	p := l.shapes[1234].Vertices()[0]
	l.expect(t, []geom.Point{p}, 1000)
	hits, listed := l.Find(p).Hits(nil, p)
	require.True(t, listed)
	assert.Contains(t, hits, directory.Hit{Row: 1234, Class: directory.Boundary})
	read := 0
	for range l.read.Range {
		read++
	}
	assert.Less(t, read, 100)
}

func TestTheFirstBatchOfAStreamStandsForTheRest(t *testing.T) {
	t.Parallel()
	parcels := landscape.Landscape{}.ParcelLayer(2500)
	random := rand.New(rand.NewPCG(5, 6))
	whole, _, _ := layerOf(parcels).Size()
	pointsIn := func(share float64) (points []geom.Point) {
		for range 2000 {
			x, y := share*random.Float64()*(whole.MaxX-whole.MinX), share*random.Float64()*(whole.MaxY-whole.MinY)
			points = append(points, geom.Point{X: whole.MinX + x, Y: whole.MinY + y})
		}
		return points
	}
	// soleShare returns how many like points then need no test at all.
	soleShare := func(share float64, later int) float64 {
		l, first, next := layerOf(parcels), pointsIn(share), pointsIn(share)
		l.Expect(t.Context(), l, 2, len(first), later, func(i int) geom.Point { return first[i] })
		l.check(t, next[:100], new(classes))
		sole := 0
		for _, p := range next {
			if _, ok := l.Find(p).Sole(); ok {
				sole++
			}
		}
		return float64(sole) / float64(len(next))
	}
	assert.Less(t, soleShare(1, 0), 0.1)
	assert.Greater(t, soleShare(1, 1_000_000), 0.5)
	assert.InDelta(t, soleShare(0.02, 0), soleShare(0.02, 1_000_000), 0.2, "points that are sorted by place foretell little")
}

// listedShare returns the share of the points whose cells are listed.
func (l *layer) listedShare(points []geom.Point) float64 {
	listed := 0
	for _, p := range points {
		if _, ok := l.Find(p).Hits(nil, p); ok {
			listed++
		}
	}
	return float64(listed) / float64(len(points))
}

// One row far away, like an overseas department, leaves all the others in one cell of the root.
func TestCellWithTooManyEdgesForOneGridIsDivided(t *testing.T) {
	t.Parallel()
	const side, spacing = 80, 250
	random := rand.New(rand.NewPCG(1, 1))
	geometries := []orb.Geometry{jagged(random, orb.Point{side * spacing * 16, 0}, 100)}
	for i := range side * side {
		geometries = append(geometries, jagged(random, orb.Point{float64(i / side * spacing), float64(i % side * spacing)}, 120))
	}
	for _, times := range []int{40, 400} { // too few for two levels of grids, and enough
		l := layerOf(geometries)
		points := l.hardPoints(random, 2000)
		l.expect(t, points, times)
		assert.Greater(t, l.listedShare(points), 0.9, "%d times", times)
		l.check(t, points[:100], new(classes))
	}
}

func TestCellsOutlastManyChanges(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 2))
	l := layerOf([]orb.Geometry{jagged(random, orb.Point{}, 20_000), jagged(random, orb.Point{9000, 700}, 8000), nil})
	points := l.hardPoints(random, 1000)
	l.expect(t, points, 4)
	listed := l.listedShare(points)
	require.Greater(t, listed, 0.8)
	for i := range 80 { // the rings that are replaced are several times the garbage that may be left
		require.NoError(t, l.Change(l, func() (int, geom.Box, error) {
			row := 1 + i%2
			former := l.shapes[row].Box()
			l.shapes[row] = awkward.Shape(jagged(random, orb.Point{float64(100 * i), 0}, 10_000))
			return row, former, nil
		}))
		if i == 50 {
			l.CopyRings()
		}
		require.Equal(t, listed, l.listedShare(points), "change %d", i)
		l.check(t, append(l.hardPoints(random, 50), points[:50]...), new(classes))
	}
}
