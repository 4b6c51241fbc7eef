package mtree_test

import (
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex/mtree"
)

// exercise fills a tree in order, churns it and empties it, and compares its searches with a scan. Each
// radius is the distance of some object, since that is where rounding loses answers.
func exercise[T any](t *testing.T, objects []T, metric func(a, b T) float64, tolerance float64) {
	random := rand.New(rand.NewPCG(7, 8))
	tree := mtree.New(metric, tolerance, mtree.Options{PageSize: 5})
	present := map[int]T{}
	pick := func() T { return objects[random.IntN(len(objects))] }

	check := func() {
		query := pick()
		radius := metric(query, pick())
		var within []int
		var distances []float64
		for _, id := range slices.Sorted(maps.Keys(present)) {
			d := metric(query, present[id])
			if d <= radius {
				within = append(within, id)
			}
			if math.IsNaN(d) {
				d = math.Inf(1)
			}
			distances = append(distances, d)
		}
		slices.Sort(distances)
		ids, _ := tree.Within(nil, query, radius)
		slices.Sort(ids)
		require.Equal(t, within, ids)

		var nearest []float64
		unseen := maps.Clone(present)
		tree.Nearest(query, func(id int, d float64) bool {
			object, ok := unseen[id]
			if want := metric(query, object); !ok || d != want && !math.IsNaN(want) {
				t.Fatalf("object %d at %v is absent, repeated or elsewhere", id, d)
			}
			delete(unseen, id)
			nearest = append(nearest, d)
			return true
		})
		require.Equal(t, distances, nearest)
		require.Equal(t, len(present), tree.Len())
	}
	change := func(id int, object T, insert bool) {
		if insert {
			tree.Insert(id, object)
			present[id] = object
		} else {
			_, there := present[id]
			require.Equal(t, there, tree.Delete(id))
			delete(present, id)
		}
		if random.IntN(16) == 0 {
			check()
		}
	}

	for i, object := range objects {
		change(-i, object, true)
	}
	for range objects {
		change(-random.IntN(len(objects)), pick(), random.IntN(2) == 0)
	}
	for _, i := range random.Perm(len(objects)) {
		change(-i, pick(), false)
	}
	check()
	assert.Equal(t, 1, tree.Usage().DataPages+tree.Usage().DirectoryPages)
}

func generate[T any](n int, object func(*rand.Rand) T) []T {
	random := rand.New(rand.NewPCG(9, 10))
	objects := make([]T, n)
	for i := range objects {
		objects[i] = object(random)
	}
	return objects
}

// betweenCorners is a metric of boxes.
func betweenCorners(a, b geom.Box) float64 {
	return math.Hypot(a.MinX-b.MinX, a.MinY-b.MinY) + math.Hypot(a.MaxX-b.MaxX, a.MaxY-b.MaxY)
}

func TestBoxesMatchBruteForce(t *testing.T) {
	for _, set := range boxsets.All {
		t.Run(set.Name, func(t *testing.T) { exercise(t, set.Boxes(300), betweenCorners, 0) })
	}
}

func TestWholeDistancesMatchBruteForce(t *testing.T) {
	hamming := func(a, b uint32) float64 { return float64(bits.OnesCount32(a ^ b)) }
	exercise(t, generate(300, func(r *rand.Rand) uint32 { return r.Uint32N(1024) }), hamming, 0)
}

func TestUnreachableObjectsMatchBruteForce(t *testing.T) {
	byRoad := func(a, b orb.Point) float64 { // y names an island
		if a[1] != b[1] {
			return math.Inf(1)
		}
		return math.Abs(a[0] - b[0])
	}
	exercise(t, generate(300, func(r *rand.Rand) orb.Point { return orb.Point{r.Float64(), float64(r.IntN(4))} }), byRoad, 0)
}

func lawOfCosines(a, b orb.Point) float64 {
	const radian = math.Pi / 180
	sinA, cosA := math.Sincos(a[1] * radian)
	sinB, cosB := math.Sincos(b[1] * radian)
	return orb.EarthRadius * math.Acos(max(min(sinA*sinB+cosA*cosB*math.Cos((a[0]-b[0])*radian), 1), -1))
}

func TestGreatCirclesMatchBruteForce(t *testing.T) {
	sign := func(r *rand.Rand) float64 { return float64(2*r.IntN(2) - 1) }
	for name, place := range map[string]func(*rand.Rand) orb.Point{
		"anywhere":  func(r *rand.Rand) orb.Point { return orb.Point{360*r.Float64() - 180, 180*r.Float64() - 90} },
		"equator":   func(r *rand.Rand) orb.Point { return orb.Point{float64(r.IntN(360) - 180), 0} },
		"one metre": func(r *rand.Rand) orb.Point { return orb.Point{8 + 1e-5*r.Float64(), 53 + 1e-5*r.Float64()} },
		"poles":     func(r *rand.Rand) orb.Point { return orb.Point{360 * r.Float64(), sign(r) * (90 - 1e-13*r.Float64())} },
		"date line": func(r *rand.Rand) orb.Point { return orb.Point{sign(r) * (180 - 1e-12*r.Float64()), 10} },
		"antipodes": func(r *rand.Rand) orb.Point {
			side := sign(r)
			return orb.Point{90*side + 1e-6*r.Float64(), 33*side + 1e-6*r.Float64()}
		},
	} {
		places := generate(300, place)
		t.Run(name+"/haversine", func(t *testing.T) { exercise(t, places, geo.DistanceHaversine, 1e-6) })
		t.Run(name+"/cosines", func(t *testing.T) { exercise(t, places, lawOfCosines, 1) })
	}
}

// On a line every triangle is flat, so any error at all breaks the triangle inequality.
func TestTheGreatestAllowedErrorLosesNothing(t *testing.T) {
	for _, tolerance := range []float64{0, 0.3} {
		noisy := func(a, b int) float64 {
			d := math.Abs(float64(a - b))
			sign := float64((a+b+a*b)%3 - 1)
			return max(d+sign*(1e-6*d+tolerance), 0)
		}
		exercise(t, generate(400, func(r *rand.Rand) int { return r.IntN(100) }), noisy, tolerance)
	}
}

func TestTenTimesTheObjectsCostLittleMore(t *testing.T) {
	// cost returns the calls of the metric for each object inserted and deleted, and for each search.
	cost := func(boxes []geom.Box) (change, search float64) {
		calls := 0.0
		tree := mtree.New(func(a, b geom.Box) float64 {
			calls++
			return max(math.Abs(a.MinX-b.MinX), math.Abs(a.MinY-b.MinY))
		}, 0, mtree.Options{PageSize: 16})
		for id, b := range boxes {
			tree.Insert(id, b)
		}
		built := calls
		for i := range 200 {
			tree.Nearest(boxes[i*len(boxes)/200], func(int, float64) bool { return false })
		}
		searched := calls - built
		for id := range boxes {
			tree.Delete(id)
		}
		return (calls - searched) / float64(len(boxes)), searched / 200
	}
	for _, set := range boxsets.All {
		change, search := cost(set.Boxes(600))
		moreChange, moreSearch := cost(set.Boxes(6000))
		assert.Less(t, moreChange, 2*change, set.Name)
		if set.Name != "every magnitude" { // where each large ball holds all the small ones
			assert.Less(t, moreSearch, math.Sqrt(10)*search, set.Name)
		}
	}
}
