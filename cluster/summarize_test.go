package cluster_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/cluster/internal/prismtest"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

type recordsFn struct{ Table int }

func (fn *recordsFn) ProcessElement(_ []byte, emit func(cluster.Record)) {
	memory.Lock()
	table := memory.tables[fn.Table]
	memory.Unlock()
	for row, g := range table.Geometries {
		emit(cluster.Record{Row: row, Geometry: g, Values: table.Rows[row]})
	}
}

type summarySinkFn struct{ Table int }

func (fn *summarySinkFn) ProcessElement(s cluster.Summary) {
	memory.Lock()
	defer memory.Unlock()
	memory.summaries[fn.Table] = append(memory.summaries[fn.Table], s)
}

func summarizeOnPrism(t *testing.T, zones []orb.Geometry, data *loaders.Table, options ...cluster.Option) ([]cluster.Summary, error) {
	t.Helper()
	prismtest.Require(t)
	memory.Lock()
	number := len(memory.tables)
	memory.tables = append(memory.tables, data)
	memory.summaries = append(memory.summaries, nil)
	memory.Unlock()

	pipeline, s := beam.NewPipelineWithRoot()
	records := source(s, data.Geometries)
	if len(data.Fields) > 0 {
		records = beam.Reshuffle(s, beam.ParDo(s, &recordsFn{number}, beam.Impulse(s)))
	}
	summaries, err := cluster.Summarize(s, source(s, zones), records, data.Schema, options...)
	require.NoError(t, err)
	beam.ParDo0(s, &summarySinkFn{number}, summaries)
	_, err = prism.Execute(t.Context(), pipeline)

	memory.Lock()
	defer memory.Unlock()
	return slices.SortedFunc(slices.Values(memory.summaries[number]), func(a, b cluster.Summary) int {
		return cmp.Or(a.Zone-b.Zone, a.Rank-b.Rank)
	}), err
}

func TestSummarizeAgreesWithOneMachine(t *testing.T) {
	zones, err := loaders.Read(testenv.Root("testdata", "bands.geojson"))
	require.NoError(t, err)
	data, err := loaders.Read(testenv.Root("testdata", "parcels.geojson"))
	require.NoError(t, err)
	const aggregates = "distinct(PARCEL),min(PARCEL)"
	want := polyq.Summarize(polyq.FromTable(zones), polyq.FromTable(data), polyq.Aggregate(aggregates), polyq.Units(polyq.Hectares))

	for _, broadcast := range []int{0, 1 << 30} {
		got, err := summarizeOnPrism(t, zones.Geometries, data,
			cluster.Aggregate(aggregates), cluster.Units(polyq.Hectares), cluster.Partitions(16), cluster.Broadcast(broadcast))
		require.NoError(t, err)
		require.Len(t, got, zones.Len())
		for row, err := range want.Features(t.Context()) {
			require.NoError(t, err)
			s := got[row.Row]
			require.Equal(t, row.Int("count"), s.Count)
			require.InDelta(t, row.Float("area"), s.Size, 1e-9*s.Size)
			require.InDelta(t, row.Float("share"), s.Share, 1e-9)
			require.Equal(t, []any{row.Value("distinct_PARCEL"), row.Value("min_PARCEL")}, s.Aggregates)
		}
	}
}

func farms() *loaders.Table {
	return &loaders.Table{
		Schema:     loaders.Schema{Fields: []loaders.Field{{Name: "crop", Type: loaders.String}, {Name: "cows", Type: loaders.Int}}},
		Geometries: []orb.Geometry{square(2, 0, 4), square(0, 0, 2), square(1, 0, 2), nil},
		Rows:       [][]any{{"rye", int64(8)}, {nil, int64(1)}, {nil, nil}, {"oats", int64(5)}},
	}
}

func TestSummarizeByHand(t *testing.T) {
	zones := []orb.Geometry{square(0, 0, 4), nil, square(50, 50, 1), bowTie}
	got, err := summarizeOnPrism(t, zones, farms(), cluster.Invalid(processor.Skip),
		cluster.By("crop"), cluster.Aggregate("apportion(cows)", "max(cows)"))
	require.NoError(t, err)
	require.Equal(t, []cluster.Summary{
		{Class: []any{"rye"}, Count: 1, Dimension: geom.Areas, Size: 8, Share: 0.5, Aggregates: []any{4.0, int64(8)}},
		{Rank: 1, Class: []any{nil}, Count: 2, Dimension: geom.Areas, Size: 6, Share: 0.375, Aggregates: []any{1.0, int64(1)}},
		{Zone: 1, Class: []any{nil}, Dimension: geom.Areas, Aggregates: []any{0.0, nil}},
		{Zone: 2, Class: []any{nil}, Dimension: geom.Areas, Aggregates: []any{0.0, nil}},
	}, got)

	wells := &loaders.Table{Geometries: []orb.Geometry{orb.Point{5, 0}, orb.Point{9, 0}}}
	got, err = summarizeOnPrism(t, zones[:1], wells, cluster.Predicate(processor.DWithin), cluster.Distance(1))
	require.NoError(t, err)
	require.Len(t, got, 1)
	require.Equal(t, 1, got[0].Count)
	require.Equal(t, geom.Points, got[0].Dimension)
}

func TestASummaryNamesWhatIsWrong(t *testing.T) {
	zones := []orb.Geometry{square(0, 0, 4)}
	data := farms()
	data.Rows[1][1] = "many"
	_, err := summarizeOnPrism(t, zones, data, cluster.Aggregate("sum(cows)"), cluster.Names("a.shp", "b.shp"))
	require.ErrorContains(t, err, "b.shp: row 1: field cows is of type int and cannot hold")

	data = farms()
	data.Geometries = []orb.Geometry{orb.Point{1, 1}}
	_, err = summarizeOnPrism(t, zones, data, cluster.Aggregate("wmean(cows)"))
	require.ErrorContains(t, err, "wmean(cows) needs polygons or lines, and right has points")

	_, s := beam.NewPipelineWithRoot()
	features := source(s, nil)
	records := beam.Create(s, cluster.Record{})
	for message, options := range map[string][]cluster.Option{
		"pigs":                       {cluster.By("pigs")},
		"needs numbers":              {cluster.Aggregate("sum(crop)")},
		"no list of aggregates":      {cluster.Aggregate("sum")},
		"near":                       {cluster.Predicate("near")},
		"furlong":                    {cluster.Units("furlong")},
		"names no coordinate system": {cluster.Units(polyq.Acres)},
		"Distance goes with":         {cluster.Distance(1)},
		"needs its unit":             {cluster.Predicate(processor.DWithin), cluster.Distance(1), cluster.AssumeCRS("EPSG:4326")},
		"to measure in real units":   {cluster.Predicate(processor.DWithin), cluster.Distance(polyq.Metre)},
		"mars is not understood":     {cluster.AssumeCRS("mars")},
		"does not go with":           {cluster.Geodesic(), cluster.Planar()},
	} {
		_, err := cluster.Summarize(s, features, records, data.Schema, options...)
		require.ErrorContains(t, err, message)
	}
	_, err = cluster.Summarize(s, features, features, data.Schema)
	require.ErrorIs(t, err, processor.ErrArgument)
}
