package polyq_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

func TestExplodeOpensEveryLevelAndKeepsHeightsAndMeasures(t *testing.T) {
	layer := fromText(`WKT,n
"GEOMETRYCOLLECTION ZM (MULTIPOINT ZM (1 2 3 4,5 6 7 8),LINESTRING EMPTY,GEOMETRYCOLLECTION ZM (LINESTRING ZM (0 0 1 2,1 1 3 4)))",1
,2
"MULTIPOLYGON (((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1)),((20 0,21 0,21 1,20 0)))",3
`)
	want := fromText(`WKT,n
POINT ZM (1 2 3 4),1
POINT ZM (5 6 7 8),1
"LINESTRING ZM (0 0 1 2,1 1 3 4)",1
,2
"POLYGON ((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1))",3
"POLYGON ((20 0,21 0,21 1,20 0))",3
`)
	assert.Equal(t, encoded(t, want, polyq.As("csv")), encoded(t, polyq.Explode(layer), polyq.As("csv")))
	assert.Equal(t, encoded(t, layer, polyq.As("csv")), encoded(t, polyq.Sort(layer, "n"), polyq.As("csv")))
}

func TestTheIDsOfExplodedFeaturesBecomeAField(t *testing.T) {
	layer := fromText(`{"type":"Feature","id":7,"properties":{"a":1},"geometry":{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}}`)
	assert.Equal(t, "a,source_fid 0:1,7 1:1,7", table(t, polyq.Explode(layer)))
	assert.Contains(t, encoded(t, polyq.Sort(layer, "a")), `"id":7`)
	require.NoError(t, polyq.Explode(layer).Write(t.Context(), filepath.Join(t.TempDir(), "parts.gpkg")))
}

func TestSortKeys(t *testing.T) {
	layer := polyq.Drop(farms(), "use")
	for keys, want := range map[string]string{
		"cows":                        "0:c,5 1:a,10 2:b,",
		"COWS Desc":                   "0:a,10 1:c,5 2:b,",
		"cows IS NULL desc, name asc": "0:b, 1:a,10 2:c,5",
		"AREA()":                      "0:b, 1:c,5 2:a,10",
		"COALESCE(cows, 7) desc":      "0:a,10 1:b, 2:c,5",
	} {
		assert.Equal(t, "name,cows "+want, table(t, polyq.Sort(layer, keys)), keys)
		assert.Equal(t, "name,cows "+strings.Fields(want)[0], table(t, polyq.Limit(polyq.Sort(layer, keys), 1)), keys)
	}
	odd := fromText("x,y,long desc,\"a, b\"\n0,0,2,1\n0,0,1,2\n", polyq.Select("long desc", "a, b"))
	for _, keys := range []string{"long desc", "long desc asc", `"a, b" desc`} {
		assert.Equal(t, "long desc,a, b 0:1,2 1:2,1", table(t, polyq.Sort(odd, keys)), keys)
	}
}

func TestAConditionOnAStepHoldsAfterIt(t *testing.T) {
	few := polyq.Where("cows < 9")
	assert.Equal(t, 0, count(t, polyq.Filter(polyq.Limit(farms(), 2), few)))
	assert.Equal(t, 0, count(t, polyq.Filter(polyq.Limit(polyq.Sort(farms(), "cows desc"), 1), few)))
	assert.Equal(t, "name 1:c", table(t, polyq.Filter(polyq.Sort(farms(), "cows desc"), few, polyq.Select("name"))))
	assert.Equal(t, "name 0:c", table(t, polyq.Filter(polyq.Limit(polyq.Sort(farms(polyq.Invalid(polyq.Skip)), "use desc, name desc"), 1), polyq.Select("name"))))
}

func TestStepsRefuseWhatMakesNoSense(t *testing.T) {
	for want, layer := range map[string]*polyq.Layer{
		`no field "cow"; the nearest is "cows"`:  polyq.Sort(farms(), "cow desc"),
		`no field "nmae"; the nearest is "name"`: polyq.Drop(farms(), "nmae"),
		"is text, where a number is needed":      polyq.Sort(farms(), "name * 2"),
		"needs a field or an expression":         polyq.Sort(farms(), ""),
		"sorts nothing":                          polyq.Sort(farms(), "name, 2 desc"),
		"below 0":                                polyq.Limit(farms(), -1),
	} {
		_, err := layer.Schema(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument, want)
		require.ErrorContains(t, err, want)
	}
}

func TestSortsAndLimitsOfFilesInManyBatches(t *testing.T) {
	const rows = 30_000
	polyq.StreamEverything(t, 10_000)
	random := rand.New(rand.NewPCG(4, 5))
	given := new(loaders.Table)
	given.Fields = []loaders.Field{{Name: "n", Type: loaders.Int}, {Name: "v", Type: loaders.Int}, {Name: "note", Type: loaders.String}}
	for n := range rows {
		given.Geometries = append(given.Geometries, orb.Point{float64(n % 90), 0})
		given.Rows = append(given.Rows, []any{int64(n), int64(random.IntN(5000)), strings.Repeat("a", 200) + fmt.Sprint(n)})
	}
	inOrder := slices.Clone(given.Rows)
	slices.SortStableFunc(inOrder, func(a, b []any) int { return cmp.Compare(b[1].(int64), a[1].(int64)) })
	for _, format := range []string{"csv", "geojson", "shp", "parquet", "gpkg", "fgb"} {
		path := filepath.Join(t.TempDir(), "rows."+format)
		require.NoError(t, polyq.FromTable(given).Write(t.Context(), path))
		for _, limit := range []int{0, 20, rows} {
			var got [][]any
			for f, err := range polyq.Limit(polyq.Sort(open(t, path), "v desc, n"), limit).Features(t.Context()) {
				require.NoError(t, err)
				got = append(got, []any{f.Value("n"), f.Value("v"), f.Value("note")})
			}
			require.True(t, slices.EqualFunc(inOrder[:limit], got, slices.Equal), "%d of %s", limit, format)
		}
	}
}

func TestALimitStopsTheJob(t *testing.T) {
	polyq.StreamEverything(t, 100)
	var geometries []orb.Geometry
	for x := range 20_000 {
		geometries = append(geometries, orb.Point{float64(x), 0})
	}
	points := func() *polyq.Layer { return polyq.FromGeometries(geometries, polyq.Workers(1)) }
	first := polyq.Limit(polyq.Join(points(), points(), polyq.Intersects), 3)
	assert.Equal(t, "left_id,right_id 0:0,0 1:1,1 2:2,2", table(t, first))
	assert.Less(t, first.Stats().Candidates, int64(len(geometries)/2))
}

func TestAJobUnderStepsStillReportsItsProgress(t *testing.T) {
	job := polyq.Join(farms(), hills(), polyq.Intersects)
	steps := polyq.Drop(polyq.Sort(polyq.Explode(job), "height"), "use")
	var done, total int
	_, err := steps.Count(t.Context(), polyq.Progress(func(d, t int) { done, total = d, t }))
	require.NoError(t, err)
	assert.Equal(t, []int{3, 3, 3 + 2}, []int{done, total, steps.Stats().Rows})
}

func TestTheFirstPassOfASortSeesWhatTheSecondDoes(t *testing.T) {
	top := func(layer *polyq.Layer, keys string) string {
		return table(t, polyq.Filter(polyq.Limit(polyq.Sort(layer, keys), 1), polyq.Select("name")))
	}
	assert.Equal(t, "name 0:b", top(farms(polyq.Where("AREA() > 1")), "UPPER(use) desc"), "the bow tie has an area once it is repaired")
	assert.Equal(t, "name 0:b", top(polyq.Add(farms(), "size = AREA()"), "ABS(size - 2)"))
	assert.Equal(t, "name 0:a", top(polyq.Add(farms(polyq.Invalid(polyq.Skip)), "kind = use"), "UPPER(kind) desc"))
}

func TestASortUnderALimitDoesAJobOnce(t *testing.T) {
	var calls atomic.Int64
	kept := polyq.Keep(farms(), func(polyq.Feature) bool { return calls.Add(1) > 0 })
	assert.Equal(t, "name,use,cows 0:c,farm,5", table(t, polyq.Limit(polyq.Sort(polyq.Round(kept, 1), "cows"), 1)))
	assert.EqualValues(t, 3, calls.Load())
}

func TestTheCountOfADissolveDoesItsWork(t *testing.T) {
	layer := farms()
	assert.Equal(t, 1, count(t, polyq.Dissolve(layer)))
	assert.NotEmpty(t, layer.Warnings(), "of the bow tie")
}

func TestStepsTakeAnyFieldOfALayerThatHasLostItsFields(t *testing.T) {
	empty := fromText(`{"type":"FeatureCollection","features":[]}`)
	assert.Equal(t, 0, count(t, polyq.Drop(polyq.Limit(polyq.Sort(polyq.Explode(empty), "a desc, b"), 3), "c")))
}
