package polyq_test

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func TestLayersInDifferentSystemsAreAnError(t *testing.T) {
	parcels, forest := open(t, testenv.Shared(t, "data", "parcels.shp")), open(t, testenv.Shared(t, "data", "forest.shp"))
	for _, job := range []*polyq.Layer{
		polyq.Overlay(parcels, forest, polyq.Intersection),
		polyq.Join(polyq.Dissolve(parcels), forest, polyq.Intersects),
		parcels.Region(forest),
	} {
		_, err := job.Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrCRSMismatch)
		assert.ErrorContains(t, err, "forest.shp")
	}
	assert.ErrorIs(t, polyq.Draw([]*polyq.Layer{parcels, forest}).Write(t.Context(), filepath.Join(t.TempDir(), "map.svg")), polyq.ErrCRSMismatch)
	assert.Equal(t, 2015, count(t, polyq.Overlay(parcels, forest, polyq.Intersection, polyq.IgnoreCRS())))
}

func TestMisuse(t *testing.T) {
	for cause, layer := range map[string]*polyq.Layer{
		"Largest does not apply to Overlay": polyq.Overlay(farms(), hills(), polyq.Union, polyq.Largest()),
		"By does not apply to OnLeft":       polyq.Join(farms(), hills(), polyq.Within, polyq.OnLeft(polyq.By("use"))),
		"Encoding does not apply":           polyq.FromGeometries(nil, polyq.Encoding("utf-8")),
		"empty Option":                      polyq.Dissolve(farms(), polyq.Option{}),
		"must come from Open":               polyq.Dissolve(polyq.Filter(nil)),
		"a Layer must":                      new(polyq.Layer),
		"go together":                       polyq.Join(farms(), hills(), polyq.DWithin),
		`no predicate "near"`:               polyq.Join(farms(), hills(), "near"),
		`no mode "cut"`:                     polyq.Overlay(farms(), hills(), "cut"),
		"Measure needs":                     polyq.Overlay(farms(), hills(), polyq.Clip, polyq.Measure()),
		"both layers have":                  polyq.Join(farms(), hills(), polyq.Within, polyq.Where("name = 'a'")),
		`no field "use"`:                    polyq.Dissolve(farms(polyq.Select("name")), polyq.By("use")),
		`no field "typo"`:                   polyq.Filter(polyq.Buffer(polyq.FromGeometries([]orb.Geometry{orb.Point{}}), 1), polyq.Where("typo > 1")),
		"-1 workers":                        farms(polyq.Workers(-1)),
		"2 geometries, 1 rows":              polyq.FromTable(&loaders.Table{Geometries: make([]orb.Geometry, 2), Rows: make([][]any, 1)}),
	} {
		_, err := layer.Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrArgument, cause)
		assert.ErrorContains(t, err, cause)
	}
	_, err := polyq.Open(parcelsFile, polyq.Where("HEIGHT > 1"))
	assert.ErrorContains(t, err, "parcels.geojson")
	assert.ErrorIs(t, farms().Write(t.Context(), filepath.Join(t.TempDir(), "out.csv"), polyq.Pairs()), polyq.ErrArgument)
}

func TestValuesByName(t *testing.T) {
	var got []string
	for f, err := range farms().Features(t.Context()) {
		require.NoError(t, err)
		got = append(got, fmt.Sprint(f.Text("Name"), " ", f.Int("cows"), f.Float("cows"), f.Value("cows")))
	}
	assert.Equal(t, []string{"a 10 10 10", "b 0 NaN <nil>", "c 5 5 5"}, got)

	for field, cause := range map[string]string{"cow": `no field "cow"`, "use": `holds "farm"`} {
		var errs []error
		for f, err := range farms().Features(t.Context()) {
			errs = append(errs, err)
			assert.True(t, math.IsNaN(f.Float(field)))
		}
		require.Len(t, errs, 2)
		assert.ErrorContains(t, errs[1], cause)
	}
}

func TestALayerKeepsItsIndex(t *testing.T) {
	bands := open(t, bandsFile)
	all := orb.Bound{Max: orb.Point{1e7, 1e7}}
	above := func(height int) int {
		return count(t, bands.Window(all, polyq.Where(fmt.Sprint("ELEV_MIN >= ", height))))
	}
	high := above(900)
	assert.Equal(t, 163, above(0))
	built := bands.Stats().Build
	query := bands.Window(all, polyq.Where("ELEV_MIN >= 900"))
	assert.Equal(t, high, count(t, query))
	assert.Equal(t, high, count(t, polyq.Filter(bands, polyq.Where("ELEV_MIN >= 900"))))
	assert.Equal(t, built, query.Stats().Build)
}

func TestLookupsAtOnce(t *testing.T) {
	bands := polyq.Filter(open(t, bandsFile), polyq.Where("ELEV_MIN >= 300"))
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			p := orb.Point{500500 + 1100*float64(i), 6205000}
			var want, got []int
			for f, err := range bands.Point(p).Features(t.Context()) {
				assert.NoError(t, err)
				want = append(want, f.Int("row_id"), f.Int("ELEV_MIN"))
			}
			for f, err := range bands.At(p) {
				assert.NoError(t, err)
				got = append(got, f.Row, f.Int("ELEV_MIN"))
			}
			assert.Equal(t, want, got)
		})
	}
	group.Wait()
}

func TestAClosedLayerIsAnError(t *testing.T) {
	parcels := open(t, parcelsFile)
	job := polyq.Dissolve(parcels)
	require.NoError(t, parcels.Close())
	_, err := job.Count(t.Context())
	assert.ErrorIs(t, err, fs.ErrClosed)
}

func TestAFailedJobLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	job := polyq.Overlay(open(t, parcelsFile), open(t, bandsFile), polyq.Intersection)
	err := job.Write(ctx, filepath.Join(folder, "out.shp"), polyq.Progress(func(int, int) { cancel() }))
	assert.ErrorIs(t, err, context.Canceled)
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, left)

	path := filepath.Join(folder, "farms.csv")
	require.NoError(t, farms().Write(t.Context(), path))
	assert.ErrorIs(t, polyq.Dissolve(polyq.Filter(open(t, path))).Write(t.Context(), path), loaders.ErrProtected)
}

func TestALongStreamServesSeveralJobs(t *testing.T) {
	polyq.StreamEverything(t, 2)
	layer := farms()
	assert.Equal(t, 3, count(t, layer))
	assert.Equal(t, 3, count(t, layer))
}

func TestEncodeNeedsAWriter(t *testing.T) {
	assert.ErrorIs(t, farms().Encode(t.Context(), nil), polyq.ErrArgument)
}
