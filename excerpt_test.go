package polyq_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf"
	_ "github.com/polyq/polyq/loaders/geopackage"
	_ "github.com/polyq/polyq/loaders/geoparquet"
	"github.com/polyq/polyq/overlay"
)

const plotCount = 600

// savePlots returns a file with an index of its own, and the same features as a table. Some are bow ties.
func savePlots(t *testing.T) (string, *loaders.Table) {
	random := rand.New(rand.NewPCG(1, 2))
	plots := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{{Name: "n", Type: loaders.Int}}}}
	for i := range plotCount {
		x, y := float64(random.IntN(60)), float64(random.IntN(60))
		ring := orb.Ring{{x, y}, {x + 3, y}, {x + 3, y + 3}, {x, y + 3}, {x, y}}
		if i%5 == 0 {
			ring[1], ring[2] = ring[2], ring[1]
		}
		plots.Geometries = append(plots.Geometries, orb.Polygon{ring})
		plots.Rows = append(plots.Rows, []any{int64(i)})
	}
	path := filepath.Join(t.TempDir(), "plots.fgb")
	_, err := loaders.Write(path, plots)
	require.NoError(t, err)
	return path, plots
}

func TestAnExcerptGivesTheSameAnswers(t *testing.T) {
	polyq.StreamEverything(t, 7)
	path, plots := savePlots(t)
	type job = func(*polyq.Layer) *polyq.Layer
	window := orb.Bound{Min: orb.Point{10, 10}, Max: orb.Point{20, 15}}
	near := map[string]job{
		"point":     func(l *polyq.Layer) *polyq.Layer { return l.Point(orb.Point{30, 30}) },
		"nowhere":   func(l *polyq.Layer) *polyq.Layer { return l.Point(orb.Point{-30, 30}) },
		"window":    func(l *polyq.Layer) *polyq.Layer { return l.Window(window, polyq.Where("n > 100")) },
		"filter":    func(l *polyq.Layer) *polyq.Layer { return polyq.Filter(l, polyq.Where("n > 100")).Window(window) },
		"enclosure": func(l *polyq.Layer) *polyq.Layer { return l.Enclosure(hills()) },
		"nearby":    func(l *polyq.Layer) *polyq.Layer { return l.Nearest(orb.Point{-2, 30}, 9, polyq.Distance(5)) },
		"left":      func(l *polyq.Layer) *polyq.Layer { return polyq.Join(l, hills(), polyq.Intersects) },
		"right": func(l *polyq.Layer) *polyq.Layer {
			return polyq.Join(farms(), l, polyq.Intersects, polyq.KeepUnmatched())
		},
		"dwithin":  func(l *polyq.Layer) *polyq.Layer { return polyq.Join(l, hills(), polyq.DWithin, polyq.Distance(4)) },
		"largest":  func(l *polyq.Layer) *polyq.Layer { return polyq.Join(hills(), l, polyq.Intersects, polyq.Largest()) },
		"clip":     func(l *polyq.Layer) *polyq.Layer { return polyq.Overlay(l, hills(), polyq.Clip) },
		"identity": func(l *polyq.Layer) *polyq.Layer { return polyq.Overlay(hills(), l, polyq.Identity) },
		"summary":  func(l *polyq.Layer) *polyq.Layer { return polyq.Summarize(hills(), l, polyq.Aggregate("sum(n)")) },
	}
	farAway := func() *polyq.Layer { return polyq.FromGeometries([]orb.Geometry{orb.LineString{{-9, -9}, {-8, -8}}}) }
	near["measure"] = func(l *polyq.Layer) *polyq.Layer {
		return polyq.Overlay(l, farAway(), polyq.Intersection, polyq.Measure())
	}
	anywhere := map[string]job{
		"nearest": func(l *polyq.Layer) *polyq.Layer { return l.Nearest(orb.Point{-20, 30}, 3) },
		"unmatched": func(l *polyq.Layer) *polyq.Layer {
			return polyq.Join(l, hills(), polyq.Intersects, polyq.KeepUnmatched())
		},
		"zones": func(l *polyq.Layer) *polyq.Layer { return polyq.Summarize(l, hills()) },
	}
	for _, mode := range []overlay.Mode{polyq.Difference, polyq.Identity, polyq.Union} {
		anywhere[fmt.Sprint(mode)] = func(l *polyq.Layer) *polyq.Layer { return polyq.Overlay(l, hills(), mode) }
	}
	check := func(name string, do job) int {
		result := do(open(t, path))
		assert.Equal(t, encoded(t, do(polyq.FromTable(plots)), polyq.As(loaders.CSV)), encoded(t, result, polyq.As(loaders.CSV)), name)
		return result.Stats().Rows
	}
	for name, do := range near {
		assert.Less(t, check(name, do), plotCount/5, name)
	}
	for name, do := range anywhere {
		assert.GreaterOrEqual(t, check(name, do), plotCount, name)
	}
	for _, side := range []string{"left", "right"} {
		assert.Equal(t, encoded(t, near[side](polyq.FromTable(plots)), polyq.Pairs()), encoded(t, near[side](open(t, path)), polyq.Pairs()))
	}
	outside := near["nowhere"](open(t, path))
	assert.Zero(t, count(t, outside))
	assert.Contains(t, fmt.Sprint(outside.Warnings()), "outside the extent")
}

func TestALayerThatIsQueriedAgainKeepsAnIndex(t *testing.T) {
	path, plots := savePlots(t)
	layer := open(t, path)
	for i, corner := range []float64{10, 30, 50} {
		if i == 2 {
			require.NoError(t, os.Remove(path))
		}
		window := orb.Point{corner, corner}.Bound().Pad(4)
		assert.Equal(t, table(t, polyq.FromTable(plots).Window(window)), table(t, layer.Window(window)))
	}
}

func TestALayerKeepsTheFileThatItOpened(t *testing.T) {
	polyq.StreamEverything(t, 7)
	_, plots := savePlots(t)
	for _, name := range []string{"plots.fgb", "plots.gpkg", "plots.parquet", "plots.shp", "plots.csv"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, polyq.FromTable(plots).Write(t.Context(), path))
		layer := open(t, path)
		want := table(t, open(t, path))
		require.NoError(t, os.Remove(path))
		require.NoError(t, farms().Write(t.Context(), path))
		assert.Equal(t, want, table(t, layer), name)
	}
}
