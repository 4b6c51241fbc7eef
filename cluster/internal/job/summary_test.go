package job

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// summarize returns the rows of all zones. The seed says in which order and grouping the tallies are merged.
func summarize(tb testing.TB, w *Worker, sides [2][]Item, zones int, seed uint64) (rows []row.Row) {
	r := rand.New(rand.NewPCG(seed, 0))
	results := run(tb, w, sides)
	r.Shuffle(len(results), func(i, j int) { results[i], results[j] = results[j], results[i] })
	bundles := make([][2]Tally, zones)
	add := func(zone int, t Tally) { require.NoError(tb, w.summary.Merge(&bundles[zone][r.IntN(2)], t)) }
	patches := map[string][]Patch{}
	for _, result := range results {
		add(result.Left, w.Tally(result))
		w.Patches(result, func(key []byte, p Patch) {
			patches[string(key)] = append(patches[string(key)], carry(tb, p, EncodePatch, DecodePatch))
		})
	}
	for _, group := range patches {
		t, err := w.Unite(group)
		require.NoError(tb, err)
		add(group[0].Zone, t)
	}
	for zone, halves := range bundles {
		var all Tally
		for _, half := range halves {
			require.NoError(tb, w.summary.Merge(&all, carry(tb, half, EncodeTally, DecodeTally)))
		}
		own, err := w.Rows(zone, all)
		require.NoError(tb, err)
		rows = append(rows, own...)
	}
	return rows
}

type summaryCase struct {
	zones, data *loaders.Table
	by          []string
	aggregates  string
	predicate   processor.Predicate
	distance    float64
	unit        polyq.Unit
	geodesic    bool
	planar      bool
	slack       float64 // of an area, besides a billionth of it
}

func (c summaryCase) prepare(tb testing.TB) (Question, [2][]Item) {
	schema, data, err := c.data.Batch()
	require.NoError(tb, err)
	q := question(Summary, c.predicate, c.distance)
	q.Totals = Totals{By: c.by, Aggregates: []string{c.aggregates}}
	q.CRS = string(c.data.CRS)
	q.Measuring = units.Measuring{Unit: string(c.unit), Geodesic: c.geodesic, Planar: c.planar}
	q.Totals.Fields, err = json.Marshal(schema.Fields)
	require.NoError(tb, err)
	grouper, err := q.Grouper()
	require.NoError(tb, err)
	sides := [2][]Item{admitted(tb, c.zones.Geometries, processor.Repair), admitted(tb, c.data.Geometries, processor.Repair)}
	for i := range sides[Right] {
		it := &sides[Right][i]
		it.Values = grouper.Pick(row.ValuesOf(data.Columns, it.Row))
	}
	return q, sides
}

func (c summaryCase) onOneMachine() *polyq.Layer {
	options := []polyq.Option{polyq.By(c.by...), polyq.Aggregate(c.aggregates), polyq.Predicate(c.predicate)}
	if c.predicate == processor.DWithin {
		options = append(options, polyq.Distance(c.distance))
	}
	if c.unit != "" {
		options = append(options, polyq.Units(c.unit))
	}
	if c.geodesic {
		options = append(options, polyq.Geodesic())
	}
	if c.planar {
		options = append(options, polyq.Planar())
	}
	zones := &loaders.Table{Schema: loaders.Schema{CRS: c.zones.CRS}, Geometries: c.zones.Geometries}
	return polyq.Summarize(polyq.FromTable(zones), polyq.FromTable(c.data), options...)
}

// agrees compares a summary with one machine's, and returns the sum of its counts.
func (c summaryCase) agrees(t *testing.T, partitions int, again bool) (counted int) {
	t.Helper()
	q, sides := c.prepare(t)
	w := planned(t, q, sides, partitions)
	rows := summarize(t, w, sides, c.zones.Len(), 1)
	if again {
		require.Equal(t, rows, summarize(t, w, sides, c.zones.Len(), 2))
	}
	fields, _ := w.summary.Fields(nil, w.plan.Dimension())
	n := 0
	for want, err := range c.onOneMachine().Features(t.Context()) {
		require.NoError(t, err)
		got := rows[n].Values
		n++
		counted += want.Int("count")
		require.Len(t, got, len(want.Values))
		for i, field := range fields {
			switch size := got[i].Float; field.Name {
			case "area":
				require.InDelta(t, want.Float("area"), size, c.slack+1e-9*size)
			case "share":
				if area := got[i-1].Float; area > 0 {
					require.InDelta(t, want.Float("share"), size, (c.slack/area+1e-9)*size)
				}
			default:
				value, err := column.ValueOf(want.Value(field.Name))
				require.NoError(t, err)
				require.Equal(t, value.AppendTagged(nil), row.Column(field, got[i]).Value(0).AppendTagged(nil), "the bits of %s: %v, %v", field.Name, value, got[i])
			}
		}
	}
	require.Len(t, rows, n)
	return counted
}

// withValues returns a table whose fields are class, n and x.
func withValues(geometries []orb.Geometry, crs loaders.CRS) *loaders.Table {
	fields := []loaders.Field{{Name: "class", Type: loaders.String}, {Name: "n", Type: loaders.Int}, {Name: "x", Type: loaders.Float}}
	table := &loaders.Table{Schema: loaders.Schema{Fields: fields, CRS: crs}, Geometries: geometries}
	r := rand.New(rand.NewPCG(1, 1))
	for range geometries {
		values := []any{fmt.Sprint(r.IntN(2)), r.Int64N(9), r.Float64()}
		if place := r.IntN(9); place < len(values) {
			values[place] = nil
		}
		table.Rows = append(table.Rows, values)
	}
	return table
}

const (
	plain    = "sum(n),sum(x),mean(x),min(x),max(class),first(n),distinct(n),median(x),mode(class) AS usual,list(n)"
	weighted = plain + ",apportion(x),wmean(x)"
)

func TestSummariesOfAwkwardLayers(t *testing.T) {
	counts := map[string]int{}
	for seed := range testenv.Rounds(11) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			zones, data, step := awkwardLayers(seed)
			c := summaryCase{zones: withValues(append(zones, nil), ""), data: withValues(data, ""), aggregates: weighted}
			c.slack = 8 * awkward.Slack(append(zones, data...)...)
			if seed%2 == 0 {
				c.by = []string{"class"}
			}
			counts[""] += c.agrees(t, 9, true)
			c.predicate = processor.Predicates()[seed%10]
			c.distance = math.Abs(step)
			counts["by a predicate"] += c.agrees(t, 9, false)
		})
	}
	requireResultsOfEach(t, counts)
}

func TestSummariesOfRealLayers(t *testing.T) {
	layer := func(name string) *loaders.Table {
		table := realLayer(t, name)
		return withValues(table.Geometries, table.CRS)
	}
	parcels, counties := layer("parcels"), layer("counties")
	var corners []orb.Geometry
	for _, g := range parcels.Geometries {
		corners = append(corners, g.Bound().Min)
	}
	points := withValues(corners, parcels.CRS)
	for name, c := range map[string]summaryCase{
		"areas":     {zones: layer("forest"), data: layer("tundra"), by: []string{"class"}, aggregates: weighted, unit: polyq.Acres},
		"overlaps":  {zones: parcels, data: parcels, aggregates: plain, predicate: processor.Covers, geodesic: true},
		"ellipsoid": {zones: layer("land"), data: counties, aggregates: weighted, unit: polyq.Kilometres},
		"lines":     {zones: parcels, data: layer("contours"), by: []string{"n", "class"}, aggregates: weighted},
		"points":    {zones: layer("bands"), data: points, aggregates: plain},
		"near":      {zones: points, data: parcels, aggregates: plain, predicate: processor.DWithin, distance: 0.01},
		"planar":    {zones: layer("land"), data: counties, aggregates: weighted, planar: true},
	} {
		t.Run(name, func(t *testing.T) { require.Positive(t, c.agrees(t, 64, false)) })
	}
}
