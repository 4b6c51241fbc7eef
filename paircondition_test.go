package polyq_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

// plots returns squares on a small grid, and the kind of each. Few are of kind 1, and fewer of kind 2.
func plots(random *rand.Rand, rows int) (*polyq.Layer, []int) {
	text, kinds := "WKT,kind\n", make([]int, rows)
	for i := range kinds {
		x, y, side := random.IntN(60), random.IntN(60), 1+random.IntN(5)
		kinds[i] = random.IntN(20)/18 + random.IntN(60)/59
		text += fmt.Sprintf("\"POLYGON ((%d %d,%[3]d %[2]d,%[3]d %[4]d,%[1]d %[4]d,%[1]d %[2]d))\",%[5]d\n", x, y, x+side, y+side, kinds[i])
	}
	return fromText(text), kinds
}

// A foundPair is a line of the option Pairs, with the job's own field.
type foundPair struct {
	left, right int
	size        float64
}

func pairsOf(t *testing.T, job *polyq.Layer) (pairs []foundPair) {
	t.Helper()
	for _, line := range strings.Fields(encoded(t, job, polyq.Pairs()))[1:] {
		p := foundPair{right: -1}
		_, _ = fmt.Sscanf(line, "%d,%d,%g", &p.left, &p.right, &p.size) // the later cells may be missing
		pairs = append(pairs, p)
	}
	return pairs
}

// Each job is checked against the same without a condition, whose pairs are then sifted and chosen here.
func TestConditionsOnPairs(t *testing.T) {
	const rows = 250
	layer, kind := plots(rand.New(rand.NewPCG(3, 4)), rows)
	every := func(pairs []foundPair) []foundPair { return pairs }
	firstTwo := func(pairs []foundPair) []foundPair { return pairs[:min(2, len(pairs))] }
	largest := func(pairs []foundPair) []foundPair {
		slices.SortStableFunc(pairs, func(a, b foundPair) int { return int(b.size - a.size) })
		return pairs[:min(1, len(pairs))]
	}
	type join = func(options ...polyq.Option) *polyq.Layer
	nearest := func(k int, more ...polyq.Option) join {
		return func(o ...polyq.Option) *polyq.Layer { return polyq.JoinNearest(layer, layer, k, append(o, more...)...) }
	}
	meeting := func(more ...polyq.Option) join {
		return func(o ...polyq.Option) *polyq.Layer {
			return polyq.Join(layer, layer, polyq.Intersects, append(o, more...)...)
		}
	}
	areas := pairsOf(t, polyq.Overlay(layer, layer, polyq.Intersection, polyq.Measure()))
	jobs := []struct {
		join   join
		all    []foundPair
		choose func([]foundPair) []foundPair
	}{
		{meeting(), pairsOf(t, meeting()()), every},
		{meeting(polyq.Largest()), areas, largest},
		{nearest(2), pairsOf(t, nearest(rows)()), firstTwo},
		{nearest(2, polyq.Distance(9)), pairsOf(t, nearest(rows, polyq.Distance(9))()), firstTwo},
	}
	for _, c := range []struct {
		option polyq.Option
		holds  func(left, right int) bool
	}{
		{polyq.Where("kind_left <> kind_right"), func(l, r int) bool { return kind[l] != kind[r] }},
		{polyq.Where("kind_left < kind_right"), func(l, r int) bool { return kind[l] < kind[r] }},
		{polyq.Where("kind_left > kind_right + 9"), func(int, int) bool { return false }},
		{polyq.Where("right_id >= 9 * left_id"), func(l, r int) bool { return r >= 9*l }},
		{polyq.Where("left_id - 200 >= right_id / 2"), func(l, r int) bool { return 2*(l-200) >= r }},
		{polyq.Where("right_id BETWEEN left_id + 230 AND 2 * left_id + 230"), func(l, r int) bool { return l+230 <= r && r <= 2*l+230 }},
		{polyq.Where("NOT right_id > left_id - 230"), func(l, r int) bool { return r <= l-230 }},
		{polyq.Where("right_id - left_id > 230 + kind_left"), func(l, r int) bool { return r-l > 230+kind[l] }},
		{polyq.Where("left_id * NULLIF(kind_left, 1) < -NULLIF(kind_right, 0) + 2"), func(l, r int) bool {
			return kind[l] != 1 && kind[r] != 0 && l*kind[l] < 2-kind[r]
		}},
		{polyq.Where("right_id < 2 AND right_id * 9000000000000000000 > left_id"), func(_, r int) bool { return r == 1 }},
		{polyq.Where("right_id = left_id * 2"), func(l, r int) bool { return r == 2*l }},
		{polyq.Where("kind_right = kind_left AND left_id > right_id + 99"), func(l, r int) bool { return kind[l] == kind[r] && l > r+99 }},
		{polyq.Where("kind_left = right_id OR left_id = 7"), func(l, r int) bool { return kind[l] == r || l == 7 }},
		{polyq.Where("kind_left = right_id"), func(l, r int) bool { return kind[l] == r }},
		{polyq.Where("kind_right = 1"), func(_, r int) bool { return kind[r] == 1 }},
		{polyq.SkipSelf(), func(l, r int) bool { return l != r }},
	} {
		for i, job := range jobs {
			partners := make([][]foundPair, rows)
			for _, p := range job.all {
				if c.holds(p.left, p.right) {
					partners[p.left] = append(partners[p.left], p)
				}
			}
			var inner, outer, semi, anti []foundPair
			for left, own := range partners {
				own, alone := job.choose(own), foundPair{left: left, right: -1}
				inner, outer = append(inner, own...), append(outer, own...)
				if len(own) > 0 {
					semi = append(semi, alone)
				} else {
					outer, anti = append(outer, alone), append(anti, alone)
				}
			}
			require.Equal(t, inner, pairsOf(t, job.join(c.option, polyq.Select())), i)
			require.Equal(t, outer, pairsOf(t, job.join(c.option, polyq.KeepUnmatched())), i)
			require.Equal(t, semi, pairsOf(t, job.join(c.option, polyq.OnlyMatched())), i)
			require.Equal(t, anti, pairsOf(t, job.join(c.option, polyq.OnlyUnmatched())), i)
		}
	}

	different := polyq.Where("kind_left <> kind_right")
	want := slices.DeleteFunc(areas, func(p foundPair) bool { return kind[p.left] == kind[p.right] })
	assert.Equal(t, want, pairsOf(t, polyq.Overlay(layer, layer, polyq.Intersection, polyq.Measure(), different)))
	assert.Len(t, want, count(t, polyq.Overlay(layer, layer, polyq.Intersection, different)))
	assert.ErrorContains(t, failure(t, polyq.Overlay(layer, layer, polyq.Union, different)), "only a join, a summary or an intersection")
	assert.ErrorContains(t, failure(t, meeting(polyq.Where("kind_left <> knid_right"))()), `the nearest is "kind_right"`)
}

func TestANearestSearchGivesUpOnANumberThatNoRowHas(t *testing.T) {
	const rows = 4000
	layer, _ := plots(rand.New(rand.NewPCG(3, 4)), rows)
	none := polyq.JoinNearest(layer, layer, 1, polyq.Where("right_id > left_id + 4000"))
	once := polyq.JoinNearest(layer, layer, 2)
	assert.Equal(t, []int{0, 2 * rows}, []int{count(t, none), count(t, once)})
	assert.Positive(t, once.Stats().Candidates)
	assert.Less(t, none.Stats().Candidates, 2*once.Stats().Candidates)
}

func TestSkipSelfKnowsTheRowsOfCentroidsAndHulls(t *testing.T) {
	layer := farms()
	assert.Equal(t, 3*2, count(t, polyq.JoinNearest(polyq.Centroid(layer), polyq.Hull(layer), 3, polyq.SkipSelf())))
}

func TestASummaryUnderAConditionOnPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	zones, _ := plots(random, 200)
	data, _ := plots(random, 150)
	all := polyq.Summarize(zones, data, polyq.Where("kind_left >= kind_right"))
	for kind := range 3 {
		ofKind := polyq.Where(fmt.Sprint("kind = ", kind))
		want := polyq.Summarize(zones, data, polyq.OnLeft(ofKind), polyq.OnRight(polyq.Where(fmt.Sprint("kind <= ", kind))))
		assert.Equal(t, encoded(t, want), encoded(t, polyq.Filter(all, ofKind)))
	}
	assert.Equal(t, "count,area,share 0:1,2,0.125 1:0,0,0 2:0,0,0",
		table(t, polyq.Summarize(farms(), hills(), polyq.Select(), polyq.Where("cows > 5 AND height < 200"))))
}
