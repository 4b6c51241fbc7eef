package spatialindex_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/guttman"
	"github.com/polyq/polyq/spatialindex/packed"
	"github.com/polyq/polyq/spatialindex/rstar"
)

func eachSet(t *testing.T, name string, n int, test func(*model)) {
	for _, set := range boxsets.All {
		t.Run(name+"/"+set.Name, func(t *testing.T) {
			t.Parallel()
			test(newModel(t, set.Boxes(n)))
		})
	}
}

func TestDefaultsMatchBruteForce(t *testing.T) {
	for name, newIndex := range defaults {
		eachSet(t, name, 3000, func(m *model) { m.exercise(newIndex(), 1) })
	}
}

func TestEveryTechniqueOnEveryMethodMatchesBruteForce(t *testing.T) {
	for methodName, method := range methods {
		for name, technique := range techniques {
			eachSet(t, methodName+"/"+name, 120, func(m *model) { m.exercise(technique(method), 3) })
		}
	}
}

func TestDeepTreesMatchBruteForce(t *testing.T) {
	eachSet(t, "kdb", 2000, func(m *model) { m.exercise(techniques["corner"](methods["kdb"]), 2) })
	eachSet(t, "rstar", 600, func(m *model) { m.exercise(rstar.NewPaged(rstar.Options{PageSize: 4}), 5) })
	for name, split := range map[string]guttman.Split{"linear": guttman.Linear, "quadratic": guttman.Quadratic} {
		eachSet(t, name, 600, func(m *model) { m.exercise(guttman.NewPaged(guttman.Options{PageSize: 4, Split: split}), 5) })
	}
}

func TestPackedTreeMatchesBruteForce(t *testing.T) {
	eachSet(t, "packed", 600, func(m *model) {
		for id := range m.present {
			m.present[id] = true
		}
		index := packed.New(m.boxes)
		for range 10 {
			m.check(index)
		}
	})
}

func TestPagesFollowTheNumberOfBoxes(t *testing.T) {
	for name, newIndex := range defaults {
		eachSet(t, name, 10_000, func(m *model) {
			index := newIndex().(spatialindex.Paged)
			for id := range m.boxes {
				m.toggle(index, id)
			}
			full := index.Usage()
			assert.Less(m, full.DataPages+full.DirectoryPages, 3*len(m.boxes))
			if !strings.HasSuffix(m.Name(), "every_magnitude") { // where halving parts one key at a time
				assert.Greater(m, full.Utilisation(), 0.2)
			}

			for _, id := range m.random.Perm(len(m.boxes)) {
				m.toggle(index, id)
			}
			empty := index.Usage()
			assert.Less(m, empty.DataPages+empty.DirectoryPages, full.DataPages/10)
		})
	}
}

func filled(index spatialindex.Dynamic, boxes []geom.Box) spatialindex.Paged {
	for id, b := range boxes {
		index.Insert(id, b)
	}
	return index.(spatialindex.Paged)
}

// everyIndex has each default, and each technique once.
func everyIndex(boxes []geom.Box) map[string]spatialindex.Paged {
	all := map[string]spatialindex.Paged{}
	for name, newIndex := range defaults {
		all[name] = filled(newIndex(), boxes)
	}
	for name, technique := range techniques {
		all[name] = filled(technique(methods["plop"]), boxes)
	}
	all["grid by its scales"] = filled(techniques["corner"](methods["grid"]), boxes)
	return all
}

func TestPointQueriesReadFewPages(t *testing.T) {
	boxes := boxsets.Uniform.Boxes(4000)
	for name, index := range everyIndex(boxes) {
		total := 0
		for _, b := range boxes[:100] {
			_, pages := index.Select(nil, spatialindex.Intersects.Range(b.Centre().Box()))
			require.Positive(t, pages, name)
			total += pages
		}
		assert.Less(t, total/100, index.Usage().DataPages/8, name)
	}
}

func TestSearchDoesNotAllocate(t *testing.T) {
	boxes := boxsets.Uniform.Boxes(1000)
	ids := make([]int, 0, 64*len(boxes))
	for name, index := range everyIndex(boxes) {
		for _, r := range relations {
			// The race detector makes pools drop a share of their items, so one clean run must do.
			least := 1.0
			for range 50 {
				least = min(least, testing.AllocsPerRun(1, func() { index.Search(ids, r, boxes[0].Grow(0.05)) }))
			}
			assert.Zero(t, least, name)
		}
	}
}

func TestConcurrentReaders(t *testing.T) {
	boxes := boxsets.Uniform.Boxes(500)
	for name, index := range everyIndex(boxes) {
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				for id, b := range boxes[:100] {
					assert.Equal(t, []int{id}, index.Search(nil, spatialindex.Equals, b), name)
					index.Nearest(b.Centre(), func(_ int, distance float64) bool { return !assert.Zero(t, distance, name) })
				}
			})
		}
		readers.Wait()
	}
}
