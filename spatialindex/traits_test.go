package spatialindex_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
	"github.com/polyq/polyq/spatialindex/rstar"
)

// These tests check what each method and technique is for, which right answers alone do not show.

// fileOf fills a file with 10,000 keys, and returns the pages that finding each of them reads.
func fileOf(m points.Method, key func(r *rand.Rand, i float64) points.Key) (*points.File, []int) {
	file, random := points.NewFile(m, 2), rand.New(rand.NewPCG(5, 6))
	keys := make([]points.Key, 10_000)
	for id := range keys {
		keys[id] = key(random, float64(id))
		file.Insert(id, keys[id])
	}
	pages := make([]int, len(keys))
	for id, key := range keys {
		_, pages[id] = file.Exact(nil, key)
	}
	return file, pages
}

func diagonalKey(r *rand.Rand, _ float64) points.Key { x := r.Float64(); return points.Key{x, x} }

func sortedKey(r *rand.Rand, i float64) points.Key { return points.Key{i, r.Float64()} }

func mean(values []int) (mean float64) {
	for _, v := range values {
		mean += float64(v) / float64(len(values))
	}
	return mean
}

func TestGridFileFindsAKeyInTwoAccesses(t *testing.T) {
	for _, key := range []func(*rand.Rand, float64) points.Key{diagonalKey, sortedKey} {
		_, pages := fileOf(grid.Method(grid.Options{}), key)
		assert.Equal(t, []int{2}, slices.Compact(pages))
	}
}

func TestKDBTreeStaysBalancedAndLow(t *testing.T) {
	for _, key := range []func(*rand.Rand, float64) points.Key{diagonalKey, sortedKey} {
		_, pages := fileOf(kdb.Method(kdb.Options{PageSize: 8}), key)
		assert.Len(t, slices.Compact(pages), 1)
		assert.LessOrEqual(t, pages[0], 6)
	}
}

func TestBuddyTreeHasNoPagesForEmptySpace(t *testing.T) {
	tree, _ := fileOf(buddy.Method(buddy.Options{}), diagonalKey)
	file, _ := fileOf(grid.Method(grid.Options{}), diagonalKey)
	assert.InDelta(t, 0.5, float64(tree.Usage().DataPages)/float64(file.Usage().DataPages), 0.05)
}

func TestPackingFillsPagesOfSkewedKeys(t *testing.T) {
	skewed := func(r *rand.Rand, _ float64) points.Key {
		bits := func() float64 { return float64(r.Uint32() & r.Uint32() & r.Uint32()) }
		return points.Key{bits(), bits()}
	}
	plain, _ := fileOf(buddy.Method(buddy.Options{}), skewed)
	packed, _ := fileOf(buddy.Method(buddy.Options{Packed: true}), skewed)
	assert.Less(t, plain.Usage().Utilisation(), 0.5)
	assert.Greater(t, packed.Usage().Utilisation(), 0.66)
}

func TestPLOPAdaptsToSortedKeys(t *testing.T) {
	// Expansion alone copes with keys that are sorted along the axis that happens to be growing.
	worse := func(o plop.Options) float64 {
		_, byX := fileOf(plop.Method(o), sortedKey)
		_, byY := fileOf(plop.Method(o), func(r *rand.Rand, i float64) points.Key { return points.Key{r.Float64(), i} })
		return max(mean(byX), mean(byY))
	}
	assert.Less(t, worse(plop.Options{PageSize: 10}), 1.25)
	assert.Greater(t, worse(plop.Options{PageSize: 10, Adapt: 1e9}), 1.5)
}

func TestPLOPHoldsItsUtilisation(t *testing.T) {
	uniform := func(r *rand.Rand, _ float64) points.Key { return points.Key{r.Float64(), r.Float64()} }
	for _, target := range []float64{0.55, 0.7} {
		file, _ := fileOf(plop.Method(plop.Options{Control: plop.Utilisation, Expand: target}), uniform)
		assert.InDelta(t, target, file.Usage().Utilisation(), 0.05)
	}
}

func TestRStarTreeFillsItsPages(t *testing.T) {
	assert.Greater(t, filled(rstar.New(), boxsets.Uniform.Boxes(10_000)).Usage().Utilisation(), 0.7)
}

func TestTechniquesRankAsPublishedForPointQueries(t *testing.T) {
	boxes := boxsets.Uniform.Boxes(5000)
	cost := func(technique string) float64 {
		index := filled(techniques[technique](plop.Method(plop.Options{})), boxes)
		pages := make([]int, 500)
		for i := range pages {
			_, pages[i] = index.Select(nil, spatialindex.Intersects.Range(boxes[i].Centre().Box()))
		}
		return mean(pages)
	}
	assert.Less(t, cost("clipping"), cost("overlapping"))
	assert.Less(t, cost("overlapping"), cost("multi-layer"))
	assert.Less(t, 3*cost("asymmetric centre"), cost("symmetric centre"))
}
