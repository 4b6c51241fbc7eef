package buffer

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// arcError is the share of the distance that the middle of an arc's edge lacks.
var arcError = 1 - math.Cos(arcStep/2)

func parse(t *testing.T, text string) orb.Geometry {
	t.Helper()
	g, err := wkt.Unmarshal(text)
	require.NoError(t, err)
	return g
}

func validBuffer(t *testing.T, m *Maker, g orb.Geometry) *geom.Shape {
	t.Helper()
	area, err := m.Buffer(g)
	require.NoError(t, err)
	require.NoError(t, geom.Validate(area), "%v by %v, %+v", g, m.Distance, m.Style)
	return awkward.Shape(area)
}

func TestAreas(t *testing.T) {
	const (
		square = "POLYGON((0 0,100 0,100 100,0 100,0 0))"
		frame  = "POLYGON((0 0,100 0,100 100,0 100,0 0),(30 30,70 30,70 70,30 70,30 30))"
		bend   = "LINESTRING(0 0,100 0,100 100)"
	)
	disc := 100 * 2 * QuarterSegments * math.Sin(arcStep)
	assert.InEpsilon(t, 100*math.Pi, disc, 1e-3)
	mitred := Style{MitreLimit: 5}
	for _, c := range []struct {
		text     string
		distance float64
		style    Style
		area     float64
	}{
		{"POINT(1 2)", 10, Style{}, disc},
		{"POINT(1 2)", 10, Style{Ends: Square}, 400},
		{"POINT(1 2)", 10, Style{Ends: Flat}, 0},
		{"MULTIPOINT((1 2),(1 2),(50 0))", 10, Style{}, 2 * disc},
		{bend, 10, Style{}, 3900 + 1.25*disc},
		{bend, 10, Style{Ends: Flat}, 3900 + disc/4},
		{bend, 10, Style{Flat, 5}, 4000},
		{bend, 10, Style{Square, 5}, 4400},
		{bend, 10, Style{Flat, 1}, 3700 + 200*math.Sqrt2},
		{bend, -10, Style{}, 0},
		{bend, 0, Style{}, 0},
		{"LINESTRING(0 0,100 0,50 0)", 10, Style{Flat, 2}, 2400},
		{"LINESTRING(0 0,100 0,100 100,0 100,0 0)", 10, Style{Flat, 5}, 8000},
		{"LINESTRING(0 0,19 0,19 19,0 19,0 0)", 10, mitred, 39 * 39},
		{square, 10, Style{}, 14000 + disc},
		{square, 10, mitred, 14400},
		{square, 0, Style{}, 10000},
		{square, -10, Style{}, 6400},
		{square, -49, Style{}, 4},
		{square, -50, Style{}, 0},
		{"POLYGON((0 10,10 0,20 10,10 20,0 10))", -8, Style{}, 0},
		{frame, 10, mitred, 14000},
		{frame, 20, mitred, 19600},
		{frame, -10, Style{}, 3200 - disc},
		{"GEOMETRYCOLLECTION(POINT(500 0)," + square + ")", 10, Style{}, 14000 + 2*disc},
		{"GEOMETRYCOLLECTION(POLYGON((100 0,200 0,200 100,100 100,100 0))," + square + ")", -10, Style{}, 180 * 80},
	} {
		got := validBuffer(t, &Maker{Style: c.style, Distance: c.distance}, parse(t, c.text))
		assert.InDelta(t, c.area, got.Area(), 1e-8, "%+v", c)
	}
}

// checkDistances tests a buffer against the distances of points from all edges of its geometry. Half of the points
// lie close to the distance from an edge.
func checkDistances(t *testing.T, random *rand.Rand, m *Maker, g orb.Geometry) {
	t.Helper()
	got := validBuffer(t, m, g)
	shape := awkward.Shape(g)
	var edges []geom.Segment
	for _, path := range shape.Paths() {
		for i := range path[1:] {
			edges = append(edges, geom.Segment{A: path[i], B: path[i+1]})
		}
	}
	box := shape.Box().Grow(m.reach())
	rounding := 1e-14 * max(-box.MinX, box.MaxX, -box.MinY, box.MaxY)
	nearest, farthest := m.radius()*(1-arcError)-rounding, m.radius()+rounding
	if m.Style != (Style{}) {
		farthest = m.reach() + rounding
	}

	// The depth of a point is its distance from the geometry, or from its outside if that is to shrink.
	depth := func(p geom.Point) float64 {
		if shape.Covers(p) == (m.Distance > 0) {
			return 0
		}
		least := math.Inf(1)
		for _, e := range edges {
			least = min(least, distanceToSegment(p, e))
		}
		return least
	}
	for i := range 60 {
		e := edges[random.IntN(len(edges))]
		share := max(0, min(2*random.Float64()-0.5, 1))
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		away := m.radius() * []float64{0.999, 1.001, random.Float64(), 3 * random.Float64()}[i%4]
		p := geom.Point{X: e.A.X + share*(e.B.X-e.A.X) + away*cos, Y: e.A.Y + share*(e.B.Y-e.A.Y) + away*sin}
		reached := got.Covers(p) == (m.Distance > 0)
		if d := depth(p); d < nearest && !reached && m.Ends != Flat || d > farthest && reached {
			t.Fatalf("%v by %v, %+v: %v is %v away", g, m.Distance, m.Style, p, d)
		}
	}
	// No crack or speck may lie deep inside.
	for _, p := range got.Vertices() {
		if d := depth(p); d < nearest && m.Ends != Flat || d > farthest {
			t.Fatalf("%v by %v, %+v: the vertex %v is %v away", g, m.Distance, m.Style, p, d)
		}
	}
}

func distanceToSegment(p geom.Point, s geom.Segment) float64 {
	if s.A == s.B {
		return p.Distance(s.A)
	}
	e := edgeOf(s.A, s.B)
	to := vector{p.X - s.A.X, p.Y - s.A.Y}
	if foot := to.dot(e.along); 0 < foot && foot < e.length {
		return math.Abs(to.cross(e.along))
	}
	return min(p.Distance(s.A), p.Distance(s.B))
}

var styles = []Style{{}, {}, {}, {Round, 5}, {Square, 0}, {Square, 1}, {Flat, 0}, {Flat, 2}}

func TestDistancesOnAwkwardGeometry(t *testing.T) {
	for seed := range testenv.Rounds(600) {
		source := awkward.New(seed, 8)
		g := source.Geometry(9)
		if awkward.Shape(g).NumPaths() == 0 {
			continue
		}
		// Half the distance between two points of the lattice makes offset curves touch.
		distance := geom.PointOf(source.Point()).Distance(geom.PointOf(source.Point())) * []float64{0.02, 0.125, 0.5, 1, 10}[source.IntN(5)]
		if awkward.Shape(g).Dimension() == geom.Areas && source.IntN(2) == 0 {
			distance /= -4
		}
		if distance != 0 {
			checkDistances(t, source.Rand, &Maker{Style: styles[source.IntN(len(styles))], Distance: distance}, g)
		}
	}
}

// ragged returns a ring of radius 50 to 100, whose edges are some units long.
func ragged(random *rand.Rand, vertices int) (ring orb.Ring) {
	roughness := 20 * math.Pow(random.Float64(), 3)
	for i := range vertices {
		angle := 2 * math.Pi * float64(i) / float64(vertices)
		radius := 65 + 15*math.Sin(3*angle) + roughness*random.Float64()
		ring = append(ring, orb.Point{radius * math.Cos(angle), radius * math.Sin(angle)})
	}
	return append(ring, ring[0])
}

func TestDistancesOnLongPaths(t *testing.T) {
	for seed := range testenv.Rounds(80) {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		ring := ragged(random, 40+random.IntN(200))
		m := &Maker{Style: styles[random.IntN(len(styles))], Distance: math.Pow(10, 3*random.Float64())}
		g := []orb.Geometry{orb.LineString(ring[5:]), orb.LineString(ring), ring, ring}[seed%4]
		if seed%4 == 3 {
			m.Distance = -60 * random.Float64()
		}
		checkDistances(t, random, m, g)
	}
}

func TestRunsGiveWhatOneCurveDoes(t *testing.T) {
	for seed := range testenv.Rounds(24) {
		random := rand.New(rand.NewPCG(uint64(seed), 2))
		m := &Maker{Style: styles[seed%len(styles)], Distance: 1 + 40*random.Float64()}
		p := m.linePath(orb.LineString(ragged(random, 100)[seed%3*20:]))
		whole, _ := m.Cutter.Enclosed(m.pathCurves(p), false)
		assert.InEpsilon(t, geom.ShapeOf(whole).Area(), geom.ShapeOf(m.inRuns(p)).Area(), 2e-4, "seed %d", seed)
	}
}

func TestWorkCanBeCancelledAtAnyStage(t *testing.T) {
	ring := ragged(rand.New(rand.NewPCG(1, 1)), 60)
	g := orb.Collection{ring, orb.LineString{{0, 0}, {179, 89}}}
	for i, p := range ring {
		ring[i] = orb.Point{180 + p[0]/100, p[1] / 100}
	}
	for _, m := range []*Maker{{Distance: 30}, {Distance: -0.1}, {Distance: 3e6, Ellipsoid: &sphere}, {Distance: -1e4, Ellipsoid: &sphere}} {
		want := validBuffer(t, m, g).Area()
		for limit := 0; ; limit = 3*limit + 1 {
			polls := 0
			m.Cutter.Cancelled = func() bool {
				polls++
				return polls > limit
			}
			_, err := m.Buffer(g)
			require.NoError(t, err)
			if polls <= limit {
				break
			}
		}
		m.Cutter.Cancelled = nil
		assert.InDelta(t, want, validBuffer(t, m, g).Area(), 0, "a cancelled maker can be used again")
	}
}

func TestInvalidRingsCauseNoPanic(t *testing.T) {
	for seed := range testenv.Rounds(100) {
		source := awkward.New(seed, 8)
		g := orb.Polygon{source.Ring(3+seed%50, 8), source.Ring(4, 4)[seed%4:]}
		box := g.Bound()
		_, err := (&Maker{Distance: (box.Right() - box.Left()) * (source.Float64() - 0.3) / 4}).Buffer(g)
		require.NoError(t, err)
	}
}

func TestWhatCannotBeBuffered(t *testing.T) {
	for _, g := range []orb.Geometry{orb.Point{math.NaN(), 0}, orb.LineString{{-1e308, 0}, {1e308, 0}}} {
		_, err := (&Maker{Distance: 1}).Buffer(g)
		require.ErrorContains(t, err, "finite")
	}
	for _, g := range []orb.Geometry{nil, orb.Polygon{}, orb.Polygon{{{0, 0}}}, orb.MultiLineString{{}}, orb.Point{1e30, 1e30}} {
		got, err := (&Maker{Distance: 1}).Buffer(g)
		require.NoError(t, err)
		assert.Nil(t, got)
	}
}

func TestARetracedLineIsBufferedOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	shuttle := orb.LineString{{0, 0}, {3000, 4000}}
	for range 2000 {
		along := float64(random.IntN(1000))
		shuttle = append(shuttle, orb.Point{3 * along, 4 * along})
	}
	polls := 0
	m := Maker{Distance: 10}
	m.Cutter.Cancelled = func() bool {
		polls++
		return false
	}
	area := validBuffer(t, &m, orb.Collection{shuttle, orb.Point{0, 100}}).Area()
	assert.InDelta(t, 20*5000+2*100*math.Pi, area, 1)
	assert.Less(t, polls, 16*len(shuttle))
}
