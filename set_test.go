package polyq_test

import (
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/rstar"
)

func newSet(t *testing.T, options ...polyq.Option) *polyq.Set[int, int] {
	t.Helper()
	set, err := polyq.NewSet[int, int](options...)
	require.NoError(t, err)
	return set
}

func keysOf(zones iter.Seq2[int, int]) (keys []int) {
	for key := range zones {
		keys = append(keys, key)
	}
	return keys
}

func squareAt(x, y, side float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon()
}

type keyedZone struct {
	Key   int
	Shape orb.Geometry
}

// The model is a list of zones, of which each question makes a new layer.
func TestASetAnswersAsALayerOfItsZones(t *testing.T) {
	for system, at := range map[loaders.CRS]func(x, y float64) orb.Point{
		"":           func(x, y float64) orb.Point { return orb.Point{x, y} },
		"EPSG:32633": func(x, y float64) orb.Point { return orb.Point{500000 + x, y} },
		"EPSG:3857":  func(x, y float64) orb.Point { return orb.Point{1000 * x, 8e6 + 1000*y} },
		lonLat:       func(x, y float64) orb.Point { return orb.Point{math.Remainder(175+x/4, 360), 70 + y/4} },
	} {
		random := rand.New(rand.NewPCG(4, 5))
		shapes := mixedTable(random, 400, locale{at: at}).Geometries
		var options []polyq.Option
		if system != "" {
			options = append(options, polyq.AssumeCRS(system))
		}
		set := newSet(t, options...)
		var model []keyedZone
		for step := range 9000 {
			key := random.IntN(60)
			place := slices.IndexFunc(model, func(z keyedZone) bool { return z.Key == key })
			zone := keyedZone{key, shapes[random.IntN(len(shapes))]}
			switch {
			case random.IntN(2) == 0:
				require.Equal(t, place >= 0, set.Delete(key))
				model = slices.DeleteFunc(model, func(z keyedZone) bool { return z.Key == key })
			case place >= 0:
				require.NoError(t, set.Put(key, zone.Shape, -key))
				model[place] = zone
			default:
				require.NoError(t, set.Put(key, zone.Shape, -key))
				model = append(model, zone)
			}
			if step%150 == 149 {
				compareWithLayer(t, set, polyq.FromStructs(model, options...), shapes[random.IntN(len(shapes))], func() orb.Point {
					return at(float64(random.IntN(50)), float64(random.IntN(50)))
				})
			}
		}
	}
}

func compareWithLayer(t *testing.T, set *polyq.Set[int, int], layer *polyq.Layer, region orb.Geometry, point func() orb.Point) {
	t.Helper()
	keysIn := func(result *polyq.Layer) (keys []int) {
		for _, row := range mustScan[struct{ Key int }](t, result) {
			keys = append(keys, row.Key)
		}
		return keys
	}
	require.Equal(t, keysIn(layer), keysOf(set.All()))
	require.Equal(t, count(t, layer), set.Len())
	for range 20 {
		p := point()
		require.Equal(t, keysIn(layer.Point(p)), keysOf(set.At(p)))
	}
	found, err := set.Region(region)
	require.NoError(t, err)
	require.Equal(t, keysIn(layer.Region(polyq.FromGeometries([]orb.Geometry{region}))), keysOf(found))

	window := orb.Bound{Min: point(), Max: point()}
	found, err = set.Region(window)
	require.NoError(t, err)
	require.Equal(t, keysIn(layer.Window(window)), keysOf(found), window)

	type neighbour struct {
		Key      int
		Distance float64
	}
	var nearest []neighbour
	neighbours, err := set.Nearest(window.Min, 4)
	require.NoError(t, err)
	for _, n := range neighbours {
		require.Equal(t, -n.Key, n.Value)
		nearest = append(nearest, neighbour{n.Key, n.Distance})
	}
	require.Equal(t, mustScan[neighbour](t, layer.Nearest(window.Min, 4)), nearest)
}

func TestTheNearestZoneInMetres(t *testing.T) {
	set := newSet(t, polyq.AssumeCRS(lonLat))
	require.NoError(t, set.Put(1, orb.Point{178, 0}, 0))
	require.NoError(t, set.Put(2, orb.Point{-179.5, 0}, 0))
	found, err := set.Nearest(orb.Point{179.5, 0}, 5, polyq.Distance(150*polyq.Kilometre), polyq.Units(polyq.Kilometres))
	require.NoError(t, err)
	require.Len(t, found, 1)
	assert.Equal(t, 2, found[0].Key)
	assert.InDelta(t, 6378.137*math.Pi/180, found[0].Distance, 1e-6)
	assert.Equal(t, []int{2}, keysOf(set.At(orb.Point{180.5, 0})))

	_, err = set.Nearest(orb.Point{}, 1, polyq.Distance(5))
	require.ErrorContains(t, err, "needs its unit")
	_, err = newSet(t).Nearest(orb.Point{}, 1, polyq.Distance(polyq.Metre))
	assert.ErrorContains(t, err, "polyq.AssumeCRS")
}

func TestTheNearestZonesFromFarAway(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 7))
	var zones []keyedZone
	for key := range 2000 {
		zones = append(zones, keyedZone{key, squareAt(150+29*random.Float64(), 40+40*random.Float64(), 0.1)})
	}
	layer := polyq.FromStructs(zones, polyq.AssumeCRS(lonLat))
	for _, indexing := range []polyq.Option{polyq.Indexing(), polyq.Indexing(processor.Index(rstar.New))} {
		set := newSet(t, polyq.AssumeCRS(lonLat), indexing)
		for _, zone := range zones {
			require.NoError(t, set.Put(zone.Key, zone.Shape, 0))
		}
		for range 40 {
			p := orb.Point{360*random.Float64() - 180, 180*random.Float64() - 90}
			found, err := set.Nearest(p, 12)
			require.NoError(t, err)
			require.Len(t, found, 12)
			for i, want := range mustScan[struct{ Key int }](t, layer.Nearest(p, 12)) {
				require.Equal(t, want.Key, found[i].Key, p)
			}
		}
	}
}

// A zone far from the central meridian makes UTM too distorted to measure on, but only while it is there.
func TestASetForgetsAZoneThatHasGone(t *testing.T) {
	set := newSet(t, polyq.AssumeCRS("EPSG:32633"))
	distance := func() float64 {
		found, err := set.Nearest(orb.Point{500000, 0}, 1)
		require.NoError(t, err)
		return found[0].Distance
	}
	require.NoError(t, set.Put(0, orb.Point{500000, 1000}, 0))
	for _, remove := range []func(){
		func() { set.Delete(1) },
		func() { require.NoError(t, set.Put(1, orb.Point{500000, 2000}, 0)) },
	} {
		require.NoError(t, set.Put(1, orb.Point{3500000, 1000}, 0))
		assert.InDelta(t, 1000/0.9996, distance(), 1e-3)
		remove()
		assert.InDelta(t, 1000, distance(), 1e-9)
	}
}

// stalled is an index whose search for the nearest says that it has begun, and then waits.
type stalled struct {
	spatialindex.Dynamic
	turn chan bool
}

func (s stalled) Nearest(p geom.Point, visit func(int, float64) bool) {
	s.turn <- true
	<-s.turn
	s.Dynamic.Nearest(p, visit)
}

func TestASlowSearchHoldsUpNoPoint(t *testing.T) {
	turn := make(chan bool)
	set := newSet(t, polyq.Indexing(processor.Index(func() spatialindex.Dynamic { return stalled{kdb.New(), turn} })))
	require.NoError(t, set.Put(0, squareAt(0, 0, 1), 0))
	var others sync.WaitGroup
	others.Go(func() {
		_, err := set.Nearest(orb.Point{}, 1)
		assert.NoError(t, err)
	})
	<-turn
	others.Go(func() { assert.NoError(t, set.Put(1, squareAt(0, 0, 1), 0)) })
	for range 10_000 { // by which time the change is waiting
		runtime.Gosched()
		require.Equal(t, []int{0}, keysOf(set.At(orb.Point{})))
	}
	turn <- true
	others.Wait()
	assert.Equal(t, []int{0, 1}, keysOf(set.At(orb.Point{})))
}

func TestASetRefusesAndStaysAsItWas(t *testing.T) {
	bowTie := orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}
	for name, bad := range map[string]struct {
		orb.Geometry
		option polyq.Option
	}{
		"error":      {bowTie, polyq.Invalid(polyq.Error)},
		"skip":       {bowTie, polyq.Invalid(polyq.Skip)},
		"collapsed":  {orb.Polygon{{{0, 0}, {1, 1}, {0, 0}, {0, 0}}}, polyq.Invalid(polyq.Repair)},
		"NaN":        {orb.Point{math.NaN(), 0}, polyq.Invalid(polyq.Trust)},
		"pointer":    {&bowTie, polyq.Name("fences")},
		"inside out": {orb.Bound{Min: orb.Point{170, 10}, Max: orb.Point{-170, 20}}, polyq.AssumeCRS(lonLat)},
		"swapped":    {orb.Point{45, 120}, polyq.AssumeCRS(lonLat)},
		"in doubt":   {orb.LineString{{-160, 0}, {160, 0}}, polyq.AssumeCRS(lonLat)},
	} {
		set := newSet(t, bad.option)
		require.NoError(t, set.Put(7, squareAt(0, 0, 1), 1))
		require.ErrorContains(t, set.Put(7, bad.Geometry, 2), "the zone 7", name)
		require.Error(t, set.Put(8, bad.Geometry, 2), name)
		if _, isWindow := bad.Geometry.(orb.Bound); !isWindow {
			_, err := set.Region(bad.Geometry)
			require.Error(t, err, name)
		}
		g, value, found := set.Get(7)
		assert.Equal(t, []any{squareAt(0, 0, 1), 1, true, 1}, []any{g, value, found, set.Len()}, name)
		assert.Empty(t, keysOf(set.At(orb.Point{math.NaN(), 0})))
	}
	_, err := polyq.NewSet[int, int](polyq.Where("a = 1"))
	require.ErrorIs(t, err, polyq.ErrArgument)
	byNumber, err := polyq.NewSet[float64, int]()
	require.NoError(t, err)
	assert.ErrorIs(t, byNumber.Put(math.NaN(), orb.Point{}, 0), polyq.ErrArgument)
}

func TestASetChangesInTheBodyOfItsLoop(t *testing.T) {
	set := newSet(t)
	for key := range 100 {
		require.NoError(t, set.Put(key, squareAt(0, 0, 1), key))
	}
	before := maps.Collect(set.All())
	seen := map[int]int{}
	for key, value := range set.At(orb.Point{1, 1}) {
		seen[key] = value
		set.Delete(99 - key)
		require.NoError(t, set.Put(100+key, squareAt(0, 0, 2), 0))
	}
	assert.Equal(t, before, seen)
	assert.Equal(t, 100, set.Len())
}

func TestAReaderSeesAKeyThatIsBeingReplacedOnce(t *testing.T) {
	set := newSet(t)
	require.NoError(t, set.Put(0, squareAt(0, 0, 2), 0))
	var done atomic.Bool
	var readers sync.WaitGroup
	for range 2 {
		readers.Go(func() {
			for ok := true; ok && !done.Load(); runtime.Gosched() {
				ok = assert.Equal(t, []int{0}, keysOf(set.At(orb.Point{1.5, 1.5})))
				for _, value := range set.At(orb.Point{0.5, 0.5}) {
					ok = assert.Zero(t, value%2, "the value is not that of the geometry") && ok
				}
			}
		})
	}
	for i := range 3000 {
		corner := float64(i % 2)
		assert.NoError(t, set.Put(0, squareAt(corner, corner, 2), i))
		assert.NoError(t, set.Put(1+i, squareAt(5, float64(i), 2), 0))
		set.Delete(1 + i)
		runtime.Gosched()
	}
	done.Store(true)
	readers.Wait()
}

func TestSetAtAllocatesNothing(t *testing.T) {
	set, err := polyq.NewSet[int, string](polyq.AssumeCRS(lonLat))
	require.NoError(t, err)
	for key := range 400 {
		require.NoError(t, set.Put(key, squareAt(float64(key%20), float64(key/20), 3), "value"))
	}
	hits := 0
	ask := func() {
		for range set.At(orb.Point{float64(hits % 17), 7.5}) {
			hits++
		}
	}
	for range 10_000 {
		ask()
	}
	assert.Zero(t, testing.AllocsPerRun(1000, ask))
	assert.Positive(t, hits)
}
