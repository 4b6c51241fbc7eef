package job

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func onOneMachine(t *testing.T, q Question, left, right []orb.Geometry) (pieces []processor.Piece) {
	a, err := processor.New(left)
	require.NoError(t, err)
	b, err := processor.New(right)
	require.NoError(t, err)
	if q.Kind == Overlay {
		for piece, err := range processor.Overlay(t.Context(), a, b, overlay.Intersection) {
			require.NoError(t, err)
			pieces = append(pieces, piece)
		}
		return pieces
	}
	var options []processor.Option
	if q.predicate() == processor.DWithin {
		options = append(options, processor.Distance(q.distance()))
	}
	for pair, err := range processor.Join(t.Context(), a, b, q.predicate(), options...) {
		require.NoError(t, err)
		pieces = append(pieces, processor.Piece{Pair: pair})
	}
	return pieces
}

func allQuestions(distance float64) []Question {
	questions := []Question{question(Overlay, "", 0)}
	for _, p := range processor.Predicates() {
		questions = append(questions, question(Join, p, distance))
	}
	return questions
}

// agree compares the bits of each job with one machine's, and adds the number of its results to counts.
func agree(t *testing.T, counts map[string]int, questions []Question, left, right []orb.Geometry, partitions ...int) {
	t.Helper()
	sides := [2][]Item{admitted(t, left, processor.Repair), admitted(t, right, processor.Repair)}
	for _, q := range questions {
		want := onOneMachine(t, q, left, right)
		counts[q.Predicate] += len(want)
		for _, n := range partitions {
			got := run(t, planned(t, q, sides, n), sides)
			for i := range min(len(want), len(got)) {
				wantBits, _ := wire.Encode(want[i].Geometry, want[i].Left, want[i].Right)
				gotBits, _ := wire.Encode(got[i].Piece, got[i].Left, got[i].Right)
				if !bytes.Equal(wantBits, gotBits) {
					t.Fatalf("%q in %d partitions:\nwant %.999s\ngot %.999s", q.Predicate, n, fmt.Sprint(want[i]), fmt.Sprint(got[i]))
				}
			}
			require.Equal(t, len(want), len(got), "%q in %d partitions", q.Predicate, n)
		}
	}
}

func TestLinesShareTheirCrossings(t *testing.T) {
	var across, up []orb.Geometry
	for i := range 9 {
		at := float64(i)
		across = append(across, orb.LineString{{-1, at}, {4.3, at + 0.7}, {10, at}})
		up = append(up, orb.LineString{{at, -1}, {at + 0.3, 10}, {at + 0.6, -1}})
	}
	counts := map[string]int{}
	agree(t, counts, []Question{question(Overlay, "", 0)}, across, up, 16)
	require.Equal(t, 81, counts[""])
	summary := summaryCase{zones: withValues(across, ""), data: withValues(up, ""), aggregates: plain}
	require.Equal(t, 81, summary.agrees(t, 16, false))
}

func requireResultsOfEach(t *testing.T, counts map[string]int) {
	t.Helper()
	for predicate, count := range counts {
		require.Positive(t, count, predicate)
	}
}

// awkwardLayers returns layers that also have each other's shapes, their near twins, their rings and their pieces.
func awkwardLayers(seed int) (left, right []orb.Geometry, step float64) {
	shapes := awkward.New(seed, 6+seed%11)
	for range 8 {
		a, b := shapes.Geometry(9), shapes.Geometry(9)
		left = append(left, a)
		right = append(right, b)
		switch polygons, ok := a.(orb.MultiPolygon); {
		case shapes.IntN(4) == 0:
			right = append(right, a, shapes.Twin(a))
		case ok && shapes.IntN(2) == 0:
			right = append(right, polygons[0], polygons[0][0], orb.LineString(polygons[0][0]))
		default:
			if piece, _ := overlay.Apply(overlay.Intersection, a, b); piece != nil {
				right = append(right, piece)
			}
		}
	}
	if seed%5 == 0 {
		left = append(left, shapes.Collection(5), orb.Collection{shapes.Polygons(6)})
	}
	if seed%3 == 0 {
		left, right = right, left
	}
	if seed%10 == 0 {
		left = append(left, shapes.Collection(5))
		right = append(right, shapes.Collection(5))
	}
	window := shapes.Bound(2)
	return left, right, window.Max[0] - window.Min[0]
}

func TestAwkwardLayers(t *testing.T) {
	counts := map[string]int{}
	for seed := range testenv.Rounds(16) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			left, right, step := awkwardLayers(seed)
			agree(t, counts, allQuestions(math.Abs(step)), left, right, 2+seed%4, 40)
		})
	}
	requireResultsOfEach(t, counts)
}

// Features under one row must not be taken for parts of one, even if they have the same vertices.
func TestRepeatedRows(t *testing.T) {
	twice := square(0, 0, 4)
	left := []orb.Geometry{twice, twice, orb.LineString(twice[0]), square(2, 2, 5)}
	right := []orb.Geometry{square(1, 1, 4), square(1, 1, 4)}
	sides := [2][]Item{admitted(t, left, processor.Repair), admitted(t, right, processor.Repair)}
	for _, items := range sides {
		for i := range items {
			items[i].Row = 0
		}
	}
	for _, q := range allQuestions(1) {
		var want, got []orb.Geometry
		for _, piece := range onOneMachine(t, q, left, right) {
			want = append(want, piece.Geometry)
		}
		for _, r := range run(t, planned(t, q, sides, 8), sides) {
			got = append(got, r.Piece)
		}
		require.ElementsMatch(t, want, got, q.Predicate)
	}
}

func TestRealLayers(t *testing.T) {
	ask := func(predicates ...processor.Predicate) []Question {
		questions := []Question{question(Overlay, "", 0)}
		for _, p := range predicates {
			questions = append(questions, question(Join, p, 0.004))
		}
		return questions
	}
	for _, c := range []struct {
		left, right string
		questions   []Question
	}{
		{"parcels", "bands", ask(processor.Intersects, processor.Within)},
		{"contours", "parcels", ask(processor.Crosses)},
		{"forest", "tundra", ask(processor.Touches, processor.Overlaps)},
		{"land", "counties", ask(processor.Contains, processor.DWithin)},
	} {
		t.Run(c.left+" and "+c.right, func(t *testing.T) {
			if testenv.Rounds(1) > 1 {
				c.questions = allQuestions(0.004)
			}
			counts := map[string]int{}
			agree(t, counts, c.questions, realLayer(t, c.left).Geometries, realLayer(t, c.right).Geometries, 256)
			require.Positive(t, counts[""])
		})
	}
}

func square(x, y, side float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon()
}

// Crowded shapes take the engine's other ways, which must not locate points by a stand-in's edges.
func TestCrowdedShapes(t *testing.T) {
	var strips, shorter orb.MultiPolygon
	var lines, fan orb.MultiLineString
	for i := range 200 {
		x := float64(i)
		strips = append(strips, orb.Polygon{{{x, 0}, {x + 0.5, 0}, {x + 4000.5, 4000}, {x + 4000, 4000}, {x, 0}}})
		shorter = append(shorter, orb.Polygon{{{x + 8.25, 8}, {x + 8.5, 8}, {x + 3000.25, 3000}, {x + 8.25, 8}}})
		lines = append(lines, orb.LineString{{x + 1.25, 1}, {x + 3999.25, 3999}})
		if i%2 == 0 {
			fan = append(fan, orb.LineString{{0, 0}, {x + 1, 500}})
		}
	}
	notched := orb.Polygon{{{0, 0}, {9000, -1}, {9000, 9000}, {-9000, 9000}, {0, 0}}}
	layer := []orb.Geometry{strips, shorter, lines, fan, notched}
	agree(t, map[string]int{}, allQuestions(0.1), layer[:3], layer[:3], 5)
	agree(t, map[string]int{}, allQuestions(0.1), layer[3:], layer[3:], 5)
}

func TestExtremes(t *testing.T) {
	const most = math.MaxFloat64
	world := orb.Polygon{{{-most, -most}, {most, -most}, {most, most}, {-most, most}, {-most, -most}}}
	minusZero := math.Copysign(0, -1)
	layer := []orb.Geometry{
		world, square(-1e300, -1e300, 2e300), square(minusZero, minusZero, 5), square(0, 0, 5e-324), square(1, 1, 9),
		orb.Point{1e15, -1e15}, orb.LineString{{-1e308, -1e308}, {1e308, 1e308}}, orb.MultiPoint{{0, 0}, {0, 0}, {7, 7}},
	}
	questions := append(allQuestions(0), question(Join, processor.DWithin, 1e308), question(Join, processor.DWithin, math.Inf(1)))
	agree(t, map[string]int{}, questions, layer, layer, 1, 12)
}

func TestTrustedInvalidShapesDoNotPanic(t *testing.T) {
	for seed := range testenv.Rounds(4) {
		shapes := awkward.New(seed, 6)
		layer := []orb.Geometry{orb.Polygon{{shapes.Point()}}, orb.LineString{shapes.Point()}}
		for range 8 {
			layer = append(layer, orb.Polygon{shapes.Ring(6, 5), shapes.Ring(2+shapes.IntN(3), 5)})
		}
		items := admitted(t, layer, processor.Trust)
		sides := [2][]Item{items, items}
		for _, q := range allQuestions(1) {
			require.NotPanics(t, func() { run(t, planned(t, q, sides, 20), sides) })
		}
	}
}

// A collection costs its partners their parts only where it lies.
func TestOnlyPartnersOfACollectionGoWhole(t *testing.T) {
	var left []orb.Geometry
	for i := range 400 {
		left = append(left, orb.Point{float64(i % 20), float64(i / 20)})
	}
	left = append(left, orb.Collection{square(0, 0, 1), orb.Point{0, 2}})
	sides := [2][]Item{admitted(t, left, processor.Repair), admitted(t, []orb.Geometry{square(0, 0, 19)}, processor.Repair)}
	wholes, parts := 0, 0
	require.NoError(t, planned(t, question(Overlay, "", 0), sides, 16).Route(sides[Right][0], Right, func(_ int, it Item) {
		if it.Part == nil {
			wholes++
		} else {
			parts++
		}
	}))
	require.Equal(t, []int{1, 15}, []int{wholes, parts})

	for i := range maxUndivided {
		left = append(left, orb.Collection{square(float64(i%9), float64(i%7), 2), orb.Point{3, 12}})
	}
	agree(t, map[string]int{}, allQuestions(1)[:2], left, []orb.Geometry{square(0, 0, 19), square(5, 11, 9)}, 16)
}

func TestThePlanDoesNotDependOnBundles(t *testing.T) {
	const rows = 3 * sampleSize / 8
	q := question(Overlay, "", 0)
	planIn := func(bundles int) Plan {
		surveys := make([]Survey, bundles)
		line := make(orb.LineString, 8*sampleStride)
		for i, row := range rand.New(rand.NewPCG(uint64(bundles), 0)).Perm(rows) {
			for k := range line {
				line[k] = orb.Point{float64(row%201 + k), float64(row / 201)}
			}
			surveys[i%bundles].Add(Item{Label: Label{Row: row}, Geometry: line}, Left)
		}
		var all Survey
		for s := range slices.Values(surveys) {
			all.Merge(s)
		}
		return all.Plan(&q, 64, 0)
	}
	want := planIn(1)
	require.Len(t, want.Cells.Boxes, 64)
	require.Equal(t, want, planIn(7))
}

func TestOnlyASmallRightSideIsBroadcast(t *testing.T) {
	var s Survey
	for _, side := range []Side{Left, Right} {
		s.Add(Item{Geometry: orb.LineString{{0, 0}, {1, 1}, {2, 0}}}, side)
	}
	for limit, want := range map[int]bool{0: false, 3: false, 4: true} {
		require.Equal(t, want, s.Plan(new(Question), 0, limit).Broadcast)
	}
}
