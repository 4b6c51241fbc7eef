package polyq_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// stripText returns a box that is 100 high, for CSV.
func stripText(left, right int) string {
	return fmt.Sprintf(`"POLYGON ((%d 0,%d 0,%[2]d 100,%[1]d 100,%[1]d 0))"`, left, right)
}

var (
	zoneRows  = []string{"WKT,zone", stripText(0, 100) + ",A", stripText(100, 200) + ",B", stripText(500, 600) + ",C"}
	tractRows = []string{"WKT,use,pop,rent", stripText(0, 50) + ",farm,100,10", stripText(50, 150) + ",town,400,30"}
	wellRows  = []string{"WKT,depth", "POINT (10 10),5", "POINT (20 20),7", "POINT (30 30),", "POINT (110 10),9"}
	roadRows  = []string{"WKT,cars", `"LINESTRING (50 50,175 50)",250`}
)

func fromRows(rows []string) *polyq.Layer {
	return fromText(strings.Join(rows, "\n")+"\n", polyq.AssumeCRS("EPSG:32633"))
}

// padded returns a layer that counts as having so many more rows, to choose the side that a summary streams.
func padded(rows []string, extra int) *polyq.Layer {
	all := []string{rows[0] + ",pad"}
	for _, row := range rows[1:] {
		all = append(all, row+",0")
	}
	for range extra {
		all = append(all, strings.Repeat(",", strings.Count(all[0], ","))+"1")
	}
	return polyq.Filter(fromRows(all), polyq.Where("pad = 0"), polyq.Select(strings.Split(rows[0], ",")[1:]...))
}

func TestSummariesOnPaper(t *testing.T) {
	floods := []string{"WKT,kind", stripText(0, 60) + ",river", stripText(40, 80) + ",river"}
	agg := polyq.Aggregate
	for name, c := range map[string]struct {
		zones, data []string
		options     []polyq.Option
		want        string
	}{
		"polygons": {zoneRows, tractRows, []polyq.Option{agg("apportion(pop),wmean(rent)")},
			"zone,count,area,share,apportion_pop,wmean_rent 0:A,2,10000,1,300,20 1:B,1,5000,0.5,200,30 2:C,0,0,0,0,"},
		"by class": {zoneRows, tractRows, []polyq.Option{polyq.By("use"), polyq.Units(polyq.Hectares)},
			"zone,use,count,area,share 0:A,farm,1,0.5,0.5 1:A,town,1,0.5,0.5 2:B,town,1,0.5,0.5 3:C,,0,0,0"},
		"land counts once": {zoneRows, floods, nil, "zone,count,area,share 0:A,2,8000,0.8 1:B,0,0,0 2:C,0,0,0"},
		"points": {zoneRows, wellRows, []polyq.Option{agg("sum(depth)", "mean(depth),max(depth)")},
			"zone,count,sum_depth,mean_depth,max_depth 0:A,3,12,6,7 1:B,1,9,9,9 2:C,0,0,,"},
		"points on a border": {zoneRows, []string{"WKT,n", "POINT (100 50),1", `"MULTIPOINT (1 1,2 2,900 0)",2`}, nil,
			"zone,count 0:A,2 1:B,1 2:C,0"},
		"lines": {zoneRows, roadRows, []polyq.Option{agg("apportion(cars)")},
			"zone,count,length,apportion_cars 0:A,1,50,100 1:B,1,75,150 2:C,0,0,0"},
		"lines along a border, or ending on it": {zoneRows, []string{"WKT,n", `"LINESTRING (100 0,100 30)",1`, `"LINESTRING (200 5,500 5)",2`}, nil,
			"zone,count,length 0:A,1,30 1:B,1,30 2:C,0,0"},
		"zones that are lines": {roadRows, tractRows, []polyq.Option{agg("wmean(rent)")}, "cars,count,length,wmean_rent 0:250,1,100,30"},
		"neighbours do not count": {zoneRows, zoneRows, []polyq.Option{agg("first(zone)")},
			"zone,count,area,share,first_zone 0:A,1,10000,1,A 1:B,1,10000,1,B 2:C,1,10000,1,C"},
		"unless they intersect": {zoneRows, zoneRows, []polyq.Option{polyq.Predicate(polyq.Intersects), agg("max(zone),distinct(zone)")},
			"zone,count,area,share,max_zone,distinct_zone 0:A,2,10000,1,B,2 1:B,2,10000,1,B,2 2:C,1,10000,1,C,1"},
		"covers": {zoneRows, tractRows, []polyq.Option{polyq.Predicate(polyq.Covers)}, "zone,count,area,share 0:A,1,5000,0.5 1:B,0,0,0 2:C,0,0,0"},
		"covers, and overlapping": {zoneRows, append(floods[:3:3], stripText(70, 120)+",sea"), []polyq.Option{polyq.Predicate(polyq.Covers)},
			"zone,count,area,share 0:A,2,8000,0.8 1:B,0,0,0 2:C,0,0,0"},
		"dwithin": {zoneRows, wellRows, []polyq.Option{polyq.Predicate(polyq.DWithin), polyq.Distance(70 * polyq.Metre)}, "zone,count 0:A,4 1:B,2 2:C,0"},
		"mixed data": {zoneRows, append(tractRows[:3:3], "POINT (550 50),well,7,1", ",none,9,9"), []polyq.Option{agg("apportion(pop),wmean(rent)")},
			"zone,count,area,share,apportion_pop,wmean_rent 0:A,2,10000,1,300,20 1:B,1,5000,0.5,200,30 2:C,1,0,0,7,"},
		"a collection": {zoneRows, []string{"WKT,pop", `"GEOMETRYCOLLECTION (POINT (550 50),POLYGON ((0 0,60 0,60 100,0 100,0 0)),POLYGON ((40 0,80 0,80 100,40 100,40 0)))",8`},
			[]polyq.Option{agg("apportion(pop)")}, "zone,count,area,share,apportion_pop 0:A,1,8000,0.8,8 1:B,0,0,0,0 2:C,1,0,0,0"},
		"a zone without geometry": {[]string{"WKT,zone", ",A", zoneRows[2]}, tractRows, nil, "zone,count,area,share 0:A,0,0,0 1:B,1,5000,0.5"},
		"selections": {zoneRows, tractRows, []polyq.Option{polyq.Where("zone <> 'B'"), polyq.Where("pop > 100"), polyq.Select(), polyq.By("use")},
			"use,count,area,share 0:town,1,5000,0.5 1:,0,0,0"},
		"no point meets the condition": {zoneRows, wellRows, []polyq.Option{polyq.Where("depth > 99")}, "zone,count 0:A,0 1:B,0 2:C,0"},
		"only nulls":                   {zoneRows[:2], []string{"WKT,n", "POINT (1 1),"}, []polyq.Option{agg("first(n),distinct(n)")}, "zone,count,first_n,distinct_n 0:A,1,,0"},
		"names that clash": {[]string{"WKT,area,use,sum_pop", stripText(0, 1) + ",7,own,8"}, tractRows, []polyq.Option{polyq.By("use"), agg("sum(pop),sum(pop)")},
			"area_left,use_left,sum_pop_left,use_right,count,area,share,sum_pop 0:7,own,8,farm,1,100,1,100"},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, c.want, table(t, polyq.Summarize(padded(c.zones, 9), padded(c.data, 0), c.options...)), "streaming the zones")
			assert.Equal(t, c.want, table(t, polyq.Summarize(padded(c.zones, 0), padded(c.data, 9), c.options...)), "streaming the data")
		})
	}
}

// TestSummariesOnTheGround has its zones on the central meridian of their system, where the map's scale is 0.9996.
func TestSummariesOnTheGround(t *testing.T) {
	zones := []string{"WKT,zone", stripText(499_950, 500_050) + ",A"}
	data := []string{"WKT,pop", stripText(500_000, 500_100) + ",10", stripText(500_090, 500_200) + ",20", stripText(500_150, 500_200) + ",40"}
	near := []polyq.Option{polyq.Predicate(polyq.DWithin), polyq.Distance(100 * polyq.Metre)} // the last is 100.04 m off
	for name, options := range map[string][]polyq.Option{
		"geodesic":   {polyq.Geodesic()},
		"in degrees": {polyq.CRS("EPSG:4326"), polyq.Units(polyq.Metres)},
	} {
		for _, extra := range []int{0, 9} {
			job := polyq.Summarize(padded(zones, extra), padded(data, 0), slices.Concat(options, near, []polyq.Option{polyq.Aggregate("apportion(pop)")})...)
			rows := summaryRows(t, job)
			require.Len(t, rows, 1)
			assert.Equal(t, 2, rows[0].Int("count"), name)
			got := []float64{rows[0].Float("area"), rows[0].Float("share"), rows[0].Float("apportion_pop")}
			assert.InEpsilonSlice(t, []float64{5000 / (0.9996 * 0.9996), 0.5, 5}, got, 1e-6, name)
		}
	}
}

func TestDissolveAggregates(t *testing.T) {
	assert.Equal(t, "count,sum_pop 0:2,500", table(t, polyq.Dissolve(fromRows(tractRows), polyq.Aggregate("sum(pop)"))))
	all := polyq.Aggregate("sum(cows), mean(cows), min(cows), max(name), first(name), distinct(use)")
	assert.Equal(t, "count,use,sum_cows,mean_cows,min_cows,max_name,first_name,distinct_use 0:2,farm,15,7.5,5,c,a,1 1:1,wood,0,,,b,b,1",
		table(t, polyq.Dissolve(farms(), polyq.By("use"), all)))
}

func TestSummaryKeepsTheZonesIDsAndGeometry(t *testing.T) {
	const zone = `{"type":"Feature","id":"z9","properties":{},"geometry":{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,0]]]}}`
	got := encoded(t, polyq.Summarize(fromText(zone), fromText("WKT\nPOINT (3 1)\n")))
	assert.Contains(t, got, `"id":"z9"`)
	assert.Contains(t, got, `[[[0,0],[4,0],[4,4],[0,0]]]`)
	assert.Contains(t, got, `{"count":1}`)
}

func TestSummaryOfEmptyData(t *testing.T) {
	empty := fromText(`{"type":"FeatureCollection","features":[]}`)
	assert.Equal(t, "zone,use,count,area,share,sum_pop 0:A,,0,0,0,0",
		table(t, polyq.Summarize(fromRows(zoneRows[:2]), empty, polyq.IgnoreCRS(), polyq.By("use"), polyq.Aggregate("sum(pop)"))))
	nulls, err := loaders.Decode(strings.NewReader("WKT,n\nPOINT (1 1),\n"))
	require.NoError(t, err)
	blank := polyq.Summarize(fromRows(zoneRows[:2]), polyq.FromTable(nulls), polyq.Aggregate("sum(n)"))
	assert.Equal(t, "zone,count,sum_n 0:A,1,0", table(t, blank))
}

func TestBadSummaries(t *testing.T) {
	of := func(data []string, options ...polyq.Option) *polyq.Layer {
		return polyq.Summarize(fromRows(zoneRows), fromRows(data), options...)
	}
	for want, job := range map[string]*polyq.Layer{
		"people":                          of(tractRows, polyq.Aggregate("sum(people)")),
		"kind":                            of(tractRows, polyq.By("kind")),
		`no aggregate "variance"`:         of(tractRows, polyq.Aggregate("variance(pop)")),
		"no list of aggregates":           of(tractRows, polyq.Aggregate("pop")),
		"sum(use) needs numbers":          of(tractRows, polyq.Aggregate("sum(use)")),
		"apportion(depth) needs polygons": of(wellRows, polyq.Aggregate("apportion(depth)")),
		"wmean(depth) needs polygons":     of(wellRows, polyq.Aggregate("wmean(depth)")),
		`no predicate "near"`:             of(tractRows, polyq.Predicate("near")),
		"Distance go together":            of(tractRows, polyq.Predicate(polyq.DWithin)),
		"only through polyq.By":           of(tractRows, polyq.Select("rent")),
		"have no area":                    polyq.Summarize(fromRows(roadRows), fromRows(tractRows), polyq.Aggregate("apportion(pop)")),
		"apportion(pop) weighs":           polyq.Dissolve(fromRows(tractRows), polyq.Aggregate("apportion(pop)")),
		"wmean(pop) weighs":               polyq.Dissolve(fromRows(tractRows), polyq.Aggregate("wmean(pop)")),
	} {
		_, err := job.Schema(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument, want)
		assert.ErrorContains(t, err, want)
	}
}

func TestSummaryLooksPastBatchesWithoutGeometry(t *testing.T) {
	polyq.StreamEverything(t, 1)
	file := func(rows ...string) *polyq.Layer {
		path := filepath.Join(t.TempDir(), "rows.csv")
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(rows, "\n")+"\n"), 0o600))
		return open(t, path, polyq.AssumeCRS("EPSG:32633"))
	}
	assert.Equal(t, "zone,count,length 0:x,0,0 1:y,0,0 2:z,0,0 3:A,1,50",
		table(t, polyq.Summarize(file("WKT,zone", ",x", ",y", ",z", zoneRows[1]), file(roadRows...))))
	assert.Equal(t, "zone,count,length 0:A,1,50",
		table(t, polyq.Summarize(file(zoneRows[:2]...), file("WKT,cars", ",1", ",2", ",3", roadRows[1]))))
	assert.Equal(t, "zone,count,length 0:A,2,50",
		table(t, polyq.Summarize(file(zoneRows[:2]...), file("WKT,cars", "POINT (1 1),1", roadRows[1]))), "a line comes after a point")
}
