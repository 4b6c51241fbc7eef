package polyq_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

// numbered returns a layer with each row's number in a field, and that number modulo 3 in another.
func numbered(name string, geometries []orb.Geometry, system loaders.CRS) *polyq.Layer {
	fields := []loaders.Field{{Name: name, Type: loaders.Int}, {Name: name + "_class", Type: loaders.Int}}
	t := &loaders.Table{Schema: loaders.Schema{Fields: fields, CRS: system}, Geometries: geometries}
	for row := range geometries {
		t.Rows = append(t.Rows, []any{int64(row), int64(row % 3)})
	}
	return polyq.FromTable(t)
}

func summaryRows(t *testing.T, layer *polyq.Layer) (rows []polyq.Feature) {
	t.Helper()
	for row, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		rows = append(rows, row)
	}
	return rows
}

func TestSharesOfAPartitionAddUpAndApportionKeepsTheTotal(t *testing.T) {
	for seed := range uint64(testenv.Rounds(4)) {
		sizes := [][2]int{{30, 200}, {200, 30}}[seed%2]
		zones := numbered("zone", landscape.Landscape{Seed: seed}.ParcelLayer(sizes[0]), "EPSG:32633")
		data := numbered("pop", landscape.Landscape{Seed: seed + 100}.ParcelLayer(sizes[1]), "EPSG:32633")
		options := []polyq.Option{polyq.By("pop_class"), polyq.Aggregate("apportion(pop)")}
		tolerance := 1e-9
		if seed%4 >= 2 {
			options = append(options, polyq.Geodesic())
			tolerance = 1e-7
		}
		shares := make([]float64, sizes[0])
		people := 0.0
		for _, row := range summaryRows(t, polyq.Summarize(zones, data, options...)) {
			require.LessOrEqual(t, row.Float("share"), 1.0)
			shares[row.Int("zone")] += row.Float("share")
			people += row.Float("apportion_pop")
		}
		assert.InDeltaSlice(t, slices.Repeat([]float64{1}, len(shares)), shares, tolerance, "seed %d", seed)
		assert.InEpsilon(t, sizes[1]*(sizes[1]-1)/2, people, tolerance, "seed %d", seed)
	}
}

// TestSummariesOfBoxesEqualACountOfCells has boxes of whole numbers, which overlap, touch and repeat each other.
func TestSummariesOfBoxesEqualACountOfCells(t *testing.T) {
	const side = 16
	for seed := range uint64(testenv.Rounds(8)) {
		random := rand.New(rand.NewPCG(seed, 1))
		boxes := func(n, size int) (all []orb.Geometry) {
			for range n {
				low := orb.Point{float64(random.IntN(side)), float64(random.IntN(side))}
				high := orb.Point{low[0] + float64(1+random.IntN(size)), low[1] + float64(1+random.IntN(size))}
				all = append(all, orb.Bound{Min: low, Max: high}.ToPolygon())
			}
			return all
		}
		data := boxes([]int{10, 250}[seed/4%2], 4)
		zones := boxes([]int{5, len(data) + 1}[seed%2], side)
		covers := seed/2%2 == 1
		options := []polyq.Option{polyq.By("row_class")}
		if covers {
			options = append(options, polyq.Predicate(polyq.Covers))
		}
		want := map[[2]int][2]int{}
		for zone, z := range zones {
			for class := range 3 {
				if n, area := countCells(z.Bound(), data, class, covers); n > 0 {
					want[[2]int{zone, class}] = [2]int{n, area}
				}
			}
		}
		got := map[[2]int][2]int{}
		for _, row := range summaryRows(t, polyq.Summarize(numbered("zone", zones, ""), numbered("row", data, ""), options...)) {
			if row.Int("count") > 0 {
				got[[2]int{row.Int("zone"), row.Int("row_class")}] = [2]int{row.Int("count"), row.Int("area")}
			}
		}
		require.Equal(t, want, got, "seed %d", seed)
	}
}

// countCells returns how many boxes of a class count in a zone, and how many of its unit squares they cover.
func countCells(zone orb.Bound, boxes []orb.Geometry, class int, covers bool) (n, area int) {
	covered := map[orb.Point]bool{}
	for row := class; row < len(boxes); row += 3 {
		box := boxes[row].Bound()
		if covers && !zone.Union(box).Equal(zone) {
			continue
		}
		counts := 0
		for x := box.Left() + 0.5; x < box.Right(); x++ {
			for y := box.Bottom() + 0.5; y < box.Top(); y++ {
				if centre := (orb.Point{x, y}); zone.Contains(centre) {
					covered[centre] = true
					counts = 1
				}
			}
		}
		n += counts
	}
	return n, len(covered)
}

func TestSummariesHaveTheSameBitsForAnyWorkersAndBatches(t *testing.T) {
	land := landscape.Landscape{Seed: 3}
	var paths []string
	for i, geometries := range [][]orb.Geometry{slices.Concat(land.ParcelLayer(300), land.ParcelLayer(7)), slices.Concat(land.BandLayer(40), land.ParcelLayer(3))} {
		paths = append(paths, filepath.Join(t.TempDir(), "layer.geojsonl"))
		require.NoError(t, numbered("n", geometries, "").Write(t.Context(), paths[i]))
	}
	summaries := func(t *testing.T, workers int) (all []string) {
		for i := range paths {
			job := polyq.Summarize(open(t, paths[i]), open(t, paths[1-i]), polyq.Workers(workers), polyq.By("n_class"),
				polyq.Aggregate("apportion(n),wmean(n),mean(n),first(n)"))
			all = append(all, encoded(t, job, polyq.As(loaders.CSV), polyq.NoGeometry()))
		}
		return all
	}
	want := summaries(t, 1)
	assert.Equal(t, want, summaries(t, 3))
	for _, rows := range []int{1, 64} {
		t.Run(fmt.Sprint(rows, " rows"), func(t *testing.T) {
			polyq.StreamEverything(t, rows)
			assert.Equal(t, want, summaries(t, 2))
		})
	}
}

// geosSizes returns the areas or lengths above 0 that GEOS finds, by left row and right row.
func geosSizes(t *testing.T, name string) map[[2]int]float64 {
	t.Helper()
	file, err := os.Open(testenv.Shared(t, "data", "expected", name+".csv"))
	require.NoError(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	number := func(text string) float64 {
		value, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		return value
	}
	sizes := map[[2]int]float64{}
	for _, r := range records[1:] {
		if size := number(r[3]); size > 0 {
			sizes[[2]int{int(number(r[0])), int(number(r[1]))}] = size
		}
	}
	return sizes
}

func realLayer(t *testing.T, name string) *polyq.Layer {
	t.Helper()
	read, err := loaders.Read(testenv.Shared(t, "data", name+".shp"), loaders.SkipAttributes())
	require.NoError(t, err)
	return numbered(name, read.Geometries, "")
}

func TestSummariesOfRealLayersEqualThoseOfGEOS(t *testing.T) {
	for _, c := range []struct {
		file, zones, data, size string
		zoneColumn              int
	}{ // in each, the data do not overlap
		{"parcels_bands", "parcels", "bands", "area", 0},
		{"parcels_contours", "parcels", "contours", "length", 0},
		{"forest_tundra", "tundra", "forest", "area", 1},
	} {
		counts, sizes := map[int]int{}, map[int]float64{}
		for pair, size := range geosSizes(t, c.file) {
			counts[pair[c.zoneColumn]]++
			sizes[pair[c.zoneColumn]] += size
		}
		for zone, row := range summaryRows(t, polyq.Summarize(realLayer(t, c.zones), realLayer(t, c.data))) {
			require.Equal(t, counts[zone], row.Int("count"), "%s, zone %d", c.file, zone)
			require.InDelta(t, sizes[zone], row.Float(c.size), 1e-9*sizes[zone], "%s, zone %d", c.file, zone)
		}
	}
}

// TestRealParcelsThatOverlapCountOnce holds the summary to GEOS's areas pair by pair, and to a clip for their union.
func TestRealParcelsThatOverlapCountOnce(t *testing.T) {
	bands, parcels := realLayer(t, "bands"), realLayer(t, "parcels")
	pairs := geosSizes(t, "parcels_bands")
	sums := map[int]float64{}
	for _, row := range summaryRows(t, polyq.Summarize(bands, parcels, polyq.By("parcels"))) {
		if row.Int("count") > 0 {
			want := pairs[[2]int{row.Int("parcels"), row.Int("bands")}]
			require.InDelta(t, want, row.Float("area"), 1e-9*math.Max(want, 1000))
			sums[row.Int("bands")] += want
		}
	}
	clipped := map[int]float64{}
	for _, piece := range summaryRows(t, polyq.Overlay(bands, parcels, polyq.Clip)) {
		shape, err := geom.NewShape(piece.Geometry)
		require.NoError(t, err)
		clipped[piece.Int("left_id")] = shape.Area()
	}
	overlapped := 0
	for band, row := range summaryRows(t, polyq.Summarize(bands, parcels)) {
		require.InDelta(t, clipped[band], row.Float("area"), 1e-9*clipped[band], "band %d", band)
		if sums[band] > 1.01*clipped[band] {
			overlapped++
		}
	}
	assert.Positive(t, overlapped)
}
