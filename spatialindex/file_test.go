package spatialindex_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/spatialindex/points"
)

func TestPointFilesMatchBruteForce(t *testing.T) {
	for name, method := range methods {
		for dims := 1; dims <= 4; dims++ {
			t.Run(fmt.Sprint(name, "/", dims), func(t *testing.T) {
				t.Parallel()
				exerciseFile(t, points.NewFile(method, dims), dims)
			})
		}
	}
}

func exerciseFile(t *testing.T, file *points.File, dims int) {
	random := rand.New(rand.NewPCG(4, uint64(dims)))
	keys, present := make([]points.Key, 600), make([]bool, 600)
	for id := range keys {
		keys[id] = points.Key{float64(random.IntN(100) - 50), random.NormFloat64(), float64(random.IntN(3)), -float64(id)}
	}
	where := func(holds func(key points.Key, axis int) bool) (ids []int) {
		for id, key := range keys {
			if present[id] && !slices.ContainsFunc([]int{0, 1, 2, 3}[:dims], func(a int) bool { return !holds(key, a) }) {
				ids = append(ids, id)
			}
		}
		return ids
	}
	sorted := func(ids []int, _ int) []int { return slices.Sorted(slices.Values(ids)) }

	for step := range 3000 {
		id := random.IntN(len(keys))
		require.Equal(t, present[id], file.Delete(id, keys[id]))
		if present[id] = step < 2000 && random.IntN(4) > 0; present[id] {
			file.Insert(id, keys[id])
		}
		if step%25 != 0 {
			continue
		}
		p, q, axis := keys[random.IntN(len(keys))], keys[random.IntN(len(keys))], random.IntN(dims)
		equal := where(func(k points.Key, a int) bool { return k[a] == p[a] })
		one, _ := file.Exact(nil, p)
		require.Len(t, one, min(len(equal), 1))
		require.Subset(t, equal, one)

		partial := where(func(k points.Key, a int) bool { return a != axis || k[a] == p[a] })
		require.Equal(t, partial, sorted(file.Partial(nil, p, axis)))

		for a := range p {
			p[a], q[a] = min(p[a], q[a]), max(p[a], q[a])
		}
		between := where(func(k points.Key, a int) bool { return p[a] <= k[a] && k[a] <= q[a] })
		require.Equal(t, between, sorted(file.Range(nil, p, q)))
		require.Len(t, where(func(points.Key, int) bool { return true }), file.Usage().Objects)
	}
}
