package spatialindex_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/bang"
	"github.com/polyq/polyq/spatialindex/guttman"
	"github.com/polyq/polyq/spatialindex/hb"
	"github.com/polyq/polyq/spatialindex/kd"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
	"github.com/polyq/polyq/spatialindex/rstar"
)

// pagesPerSearch returns the mean of the pages read to find what meets the centre of a box. It leaves out
// one page for each answer after the first, since no method can promise to read less.
func pagesPerSearch(index spatialindex.Paged, boxes []geom.Box) float64 {
	const searches = 100
	total := 0
	for i := range searches {
		ids, pages := index.Select(nil, spatialindex.Intersects.Range(boxes[i*len(boxes)/searches].Centre().Box()))
		total += max(pages-len(ids)+1, 1)
	}
	return float64(total) / searches
}

// If its axes are cut in turn, a search of a k-d tree of d dimensions reads O(n^(1−1/d)) pages besides its
// answers. Boxes have four dimensions, but small ones act as points of two. The other indexes here have no
// bound on a search. They are held to a k-d tree's on small boxes, and the linear split to the looser one.
func TestTenTimesTheBoxesCostNoMoreThanInAKDTree(t *testing.T) {
	partial := plop.Method(plop.Options{PartialExpansions: true})
	for _, c := range []struct {
		name       string
		dims       float64
		largeBoxes bool
		newIndex   func() spatialindex.Dynamic
	}{
		{"kd in turn", 4, true, func() spatialindex.Dynamic { return points.Corner(kd.Method(kd.Options{}), points.Symmetric) }},
		{"kd", 2, false, kd.New},
		{"hb", 2, false, hb.New},
		{"bang", 2, false, bang.New},
		{"quadratic", 2, false, guttman.New},
		{"linear", 4, false, func() spatialindex.Dynamic { return guttman.NewPaged(guttman.Options{Split: guttman.Linear}) }},
		{"partial", 2, false, func() spatialindex.Dynamic { return points.Hybrid(partial, 0) }},
	} {
		for _, set := range boxsets.All {
			if !c.largeBoxes && (set.Name == "long and thin" || set.Name == "every magnitude") {
				continue
			}
			t.Run(c.name+"/"+set.Name, func(t *testing.T) {
				t.Parallel()
				few, many := set.Boxes(2000), set.Boxes(20_000)
				before := pagesPerSearch(filled(c.newIndex(), few), few)
				after := pagesPerSearch(filled(c.newIndex(), many), many)
				assert.Less(t, after, math.Pow(10, 1-1/c.dims)*before)
			})
		}
	}
}

func TestRStarTreeReadsFewerPagesThanGuttmans(t *testing.T) {
	boxes := boxsets.Uniform.Boxes(10_000)
	cost := func(index spatialindex.Dynamic) float64 { return pagesPerSearch(filled(index, boxes), boxes) }
	quadratic := cost(guttman.New())
	assert.Less(t, cost(rstar.New()), quadratic)
	assert.Less(t, quadratic, cost(guttman.NewPaged(guttman.Options{Split: guttman.Linear})))
}

// deepest returns the most pages read to find one of the keys.
func deepest(file *points.File, keys []points.Key) (most int) {
	for _, key := range keys {
		_, pages := file.Exact(nil, key)
		most = max(most, pages)
	}
	return most
}

func TestKDTreeStaysLow(t *testing.T) {
	for name, key := range map[string]func(r *rand.Rand, i float64) points.Key{
		"sorted":     sortedKey,
		"falling":    func(_ *rand.Rand, i float64) points.Key { return points.Key{-i, -i} },
		"zigzag":     func(_ *rand.Rand, i float64) points.Key { return points.Key{math.Cos(math.Pi*i) / (i + 1)} },
		"duplicates": func(r *rand.Rand, i float64) points.Key { return points.Key{i * float64(r.IntN(2))} },
	} {
		_, pages := fileOf(kd.Method(kd.Options{PageSize: 8}), key)
		assert.LessOrEqual(t, float64(slices.Max(pages)), 2*math.Log2(float64(len(pages))/8), name)
	}
}

// Points that start in one place make one long chain, which must split as they leave.
func TestPointsMoveOutOfOnePlace(t *testing.T) {
	for _, name := range []string{"kd", "hb", "bang", "twingrid", "kdb", "buddy", "grid", "quadtree"} {
		random := rand.New(rand.NewPCG(1, 2))
		file := points.NewFile(methods[name], 2)
		keys := make([]points.Key, 2000)
		for id, key := range keys {
			file.Insert(id, key)
		}
		for range 3 {
			for id := range keys {
				require.True(t, file.Delete(id, keys[id]))
				keys[id][0] += random.Float64()
				keys[id][1] += random.NormFloat64()
				file.Insert(id, keys[id])
			}
		}
		assert.LessOrEqual(t, deepest(file, keys), 30, name)
	}
}

func TestPartialExpansionsSteadyTheCost(t *testing.T) {
	// swing returns the range of the accesses to find a key, while the file grows fourfold.
	swing := func(partial bool) float64 {
		random := rand.New(rand.NewPCG(1, 2))
		file := points.NewFile(plop.Method(plop.Options{PageSize: 30, Control: plop.Utilisation, Expand: 0.65, PartialExpansions: partial}), 2)
		var keys []points.Key
		var costs []float64
		for id := range 20_000 {
			keys = append(keys, points.Key{random.Float64(), random.Float64()})
			file.Insert(id, keys[id])
			if id >= 5000 && id%1000 == 0 {
				pages := make([]int, len(keys))
				for i, key := range keys {
					_, pages[i] = file.Exact(nil, key)
				}
				costs = append(costs, mean(pages))
			}
		}
		return slices.Max(costs) - slices.Min(costs)
	}
	assert.Less(t, 2*swing(true), swing(false))
}
