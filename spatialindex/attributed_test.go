package spatialindex_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/points"
)

func TestAttributeKeysMatchBruteForce(t *testing.T) {
	for name, method := range methods {
		eachSet(t, name, 120, func(m *model) {
			exerciseAttributed(m, method, 1)
			exerciseAttributed(m, method, 2)
		})
	}
}

// exerciseAttributed churns an index that uses count attributes, and leaves it empty.
func exerciseAttributed(m *model, method points.Method, count int) {
	index := points.NewAttributed(method, count)
	values := make([]points.Attributes, len(m.boxes))
	for id := range values {
		values[id] = points.Attributes{float64(m.random.IntN(7) - 3), m.random.NormFloat64()}
	}
	check := func() {
		inf := math.Inf(1)
		a, b := m.anyBox(), m.anyBox()
		p, q := values[m.random.IntN(len(values))], values[m.random.IntN(len(values))]
		low := points.Attributes{min(p[0], q[0]), -inf}
		high := points.Attributes{max(p[0], q[0]), q[1]}
		for _, query := range []geom.Box{
			a, a.Union(b), geom.Point{X: a.MaxX, Y: a.MinY}.Box(), geom.EmptyBox(),
			{MinX: a.MaxX, MinY: -inf, MaxX: inf, MaxY: b.MinY}, {MinX: math.NaN(), MinY: a.MinY, MaxX: a.MaxX, MaxY: a.MaxY},
		} {
			for _, r := range relations {
				var want []int
				for id, v := range values {
					inRange := low[0] <= v[0] && v[0] <= high[0] && (count == 1 || v[1] <= high[1])
					if m.present[id] && inRange && r.Holds(m.boxes[id], query) {
						want = append(want, id)
					}
				}
				got, _ := index.Search([]int{kept}, r, query, low, high)
				m.same(want, got, r.Range(query))
			}
		}
	}
	set := func(id int, present bool) {
		require.Equal(m, m.present[id], index.Delete(id, m.boxes[id], values[id]))
		if present {
			require.NoError(m, index.Insert(id, m.boxes[id], values[id]))
		}
		m.present[id] = present
		if m.random.IntN(50) == 0 {
			check()
		}
	}
	for id := range m.boxes {
		set(id, true)
	}
	for range m.boxes {
		set(m.random.IntN(len(m.boxes)), m.random.IntN(2) == 0)
	}
	for id := range m.boxes {
		set(id, false)
	}
	assert.Zero(m, index.Len())
}

func TestAttributeKeysRefuseBadInput(t *testing.T) {
	index := points.NewAttributed(methods["kdb"], 1)
	box := geom.Box{MaxX: 1, MaxY: 1}
	require.NoError(t, index.Insert(1, box, points.Attributes{5, math.NaN()}), "the second is not in use")
	assert.ErrorContains(t, index.Insert(1, box, points.Attributes{6}), "id 1 is in use")
	assert.ErrorContains(t, index.Insert(2, box, points.Attributes{math.NaN()}), "id 2: the attributes [NaN]")
	assert.ErrorContains(t, index.Insert(2, geom.Box{MinX: 1}, points.Attributes{}), "id 2: the box")
	assert.ErrorContains(t, index.Insert(2, geom.Box{MaxX: math.Inf(1)}, points.Attributes{}), "id 2: the box")
	assert.False(t, index.Delete(1, box, points.Attributes{6}))
	assert.False(t, index.Delete(1, box.Grow(1), points.Attributes{5}))
	assert.Equal(t, 1, index.Len())
}

func TestAttributeKeysSkipPages(t *testing.T) {
	pages := func(boxes []geom.Box, side, low, high float64) int {
		random := rand.New(rand.NewPCG(1, 2))
		index := points.NewAttributed(kdb.Method(kdb.Options{PageSize: 16}), 1)
		for id, b := range boxes {
			require.NoError(t, index.Insert(id, b, points.Attributes{1000 * random.Float64()}))
		}
		window := geom.Point{X: 0.4, Y: 0.4}.Box().Grow(side / 2)
		_, pages := index.Search(nil, spatialindex.Intersects, window, points.Attributes{low}, points.Attributes{high})
		return pages
	}
	boxes := boxsets.Uniform.Boxes(10_000)
	both := pages(boxes, 0.3, 500, 600)
	assert.Less(t, 2*both, pages(boxes, 0.3, 0, 1000), "than by the window alone")
	assert.Less(t, 2*both, pages(boxes, 2, 500, 600), "than by the attribute alone")
	huge := geom.Point{}.Box().Grow(1e9)
	assert.LessOrEqual(t, pages(append(boxes, huge), 0.3, 500, 600), both+1, "a huge box costs only its own page")
}
