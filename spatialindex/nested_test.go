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
	"github.com/polyq/polyq/spatialindex/bang"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/hb"
	"github.com/polyq/polyq/spatialindex/points"
)

// These tests hold the hB-tree and the BANG file to their bounds.

var nestedMethods = map[string]func(pageSize int) points.Method{
	"hb":   func(size int) points.Method { return hb.Method(hb.Options{PageSize: size}) },
	"bang": func(size int) points.Method { return bang.Method(bang.Options{PageSize: size}) },
}

func TestDeepNestedTreesMatchBruteForce(t *testing.T) {
	for name := range nestedMethods {
		eachSet(t, name, 1000, func(m *model) { m.exercise(techniques["corner"](methods[name]), 2) })
	}
}

// Pages that are a third full give the bounds: ten times the keys take a level or two more.
func TestNestedTreesStayLowAndAThirdFull(t *testing.T) {
	const size = 16
	for name, method := range nestedMethods {
		for _, set := range boxsets.All {
			t.Run(name+"/"+set.Name, func(t *testing.T) {
				t.Parallel()
				for _, n := range []int{1000, 10_000} {
					file, pages := fileOfCorners(method(size), 4, set.Boxes(n))
					u := file.Usage()
					assert.Greater(t, u.Utilisation(), 1.0/3)
					assert.LessOrEqual(t, u.DirectoryPages, 1+u.DataPages/(size/3-1))
					assert.Len(t, slices.Compact(pages), 1, "all keys lie at one depth")
					assert.LessOrEqual(t, float64(pages[0]), math.Ceil(math.Log(float64(n)/(size/3))/math.Log(size/3)))
				}
			})
		}
	}
}

// fileOfCorners files boxes by one corner or both, and returns the pages that finding each reads.
func fileOfCorners(m points.Method, dims int, boxes []geom.Box) (file *points.File, pages []int) {
	corners := func(b geom.Box) points.Key { return points.Key{b.MinX, b.MinY, b.MaxX, b.MaxY} }
	file = points.NewFile(m, dims)
	for id, b := range boxes {
		file.Insert(id, corners(b))
	}
	for _, b := range boxes {
		_, read := file.Exact(nil, corners(b))
		pages = append(pages, read)
	}
	return file, pages
}

// No one cut parts more than a quarter of a cross from the rest.
func TestHBTreeSplitsACrossEvenly(t *testing.T) {
	const arm = 6
	file := points.NewFile(hb.Method(hb.Options{PageSize: 4*arm - 1}), 2)
	var keys []points.Key
	for i := 1.0; i <= arm; i++ {
		keys = append(keys, points.Key{i, 0}, points.Key{-i, 0}, points.Key{0, i}, points.Key{0, -i})
	}
	for id, key := range keys {
		file.Insert(id, key)
	}
	// A page of a quarter of the keys would be dropped at its first deletion.
	for id, key := range keys {
		require.True(t, file.Delete(id, key))
		require.Equal(t, 2, file.Usage().DataPages)
		file.Insert(id, key)
	}
}

func TestBANGDirectoryIgnoresCorrelation(t *testing.T) {
	growth := func(m points.Method) float64 {
		uniform, _ := fileOf(m, func(r *rand.Rand, _ float64) points.Key { return points.Key{r.Float64(), r.Float64()} })
		diagonal, _ := fileOf(m, diagonalKey)
		return float64(diagonal.Usage().DirectoryPages) / float64(uniform.Usage().DirectoryPages)
	}
	assert.Less(t, growth(bang.Method(bang.Options{PageSize: 10})), 1.2)
	assert.Greater(t, growth(grid.Method(grid.Options{PageSize: 10})), 5.0)
}

func TestCellsOfNestedTreesLieWithinOnePage(t *testing.T) {
	const size = 8
	boxes := boxsets.Uniform.Boxes(1000)
	for name, method := range nestedMethods {
		layout := points.Layout{Dims: 2}
		store := method(size)(layout)
		for id, b := range boxes {
			store.Insert(points.Record{Box: b, ID: id})
		}
		for _, b := range boxes[:200] {
			low, high := store.Cell(layout.Key(b))
			cell := geom.Box{MinX: low[0], MinY: low[1], MaxX: high[0], MaxY: high[1]}
			require.True(t, cell.Covers(b.Centre().Box()), name)
			within := slices.DeleteFunc(slices.Clone(boxes), func(b geom.Box) bool { return !cell.Covers(b.Centre().Box()) })
			require.LessOrEqual(t, len(within), size, name)
		}
	}
}
