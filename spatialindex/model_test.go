package spatialindex_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

var relations = []spatialindex.Relation{
	spatialindex.Intersects, spatialindex.CoveredBy, spatialindex.Covers, spatialindex.Equals,
}

// model answers by brute force. The id of a box is its position.
type model struct {
	*testing.T
	random  *rand.Rand
	boxes   []geom.Box
	present []bool
}

func newModel(t *testing.T, boxes []geom.Box) *model {
	return &model{t, rand.New(rand.NewPCG(2, 3)), boxes, make([]bool, len(boxes))}
}

func (m *model) where(holds func(geom.Box) bool) (ids []int) {
	for id, b := range m.boxes {
		if m.present[id] && holds(b) {
			ids = append(ids, id)
		}
	}
	return ids
}

// toggle inserts a box that is absent, and deletes one that is present.
func (m *model) toggle(index spatialindex.Dynamic, id int) {
	if !m.present[id] {
		index.Insert(id, m.boxes[id])
	} else if !index.Delete(id, m.boxes[id]) || id%16 == 0 && index.Delete(id, m.boxes[id]) {
		m.Fatalf("box %d was not there exactly once", id)
	}
	m.present[id] = !m.present[id]
}

func (m *model) anyBox() geom.Box { return m.boxes[m.random.IntN(len(m.boxes))] }

// check makes queries of every kind. They share their coordinates with stored boxes, since that is
// where mistakes lie.
func (m *model) check(index spatialindex.Index) {
	all := m.where(func(geom.Box) bool { return true })
	require.Equal(m, len(all), index.Len())

	inf := math.Inf(1)
	a, b := m.anyBox(), m.anyBox()
	corner := geom.Point{X: a.MaxX, Y: a.MinY}
	rare := [...]geom.Box{
		{MinX: -inf, MinY: -inf, MaxX: inf, MaxY: inf}, {MinX: a.MaxX, MinY: -inf, MaxX: inf, MaxY: b.MinY},
		geom.EmptyBox(), {MinX: math.NaN(), MinY: a.MinY, MaxX: a.MaxX, MaxY: a.MaxY},
	}
	for _, query := range []geom.Box{a, corner.Box(), b.Centre().Box(), a.Union(b), rare[m.random.IntN(len(rare))]} {
		for _, r := range relations {
			want := m.where(func(b geom.Box) bool { return r.Holds(b, query) })
			m.same(want, index.Search([]int{kept}, r, query), r.Range(query))
		}
	}
	if paged, ok := index.(spatialindex.Paged); ok {
		inner, outer := a.Centre().Box(), a.Union(b)
		between := spatialindex.Between(inner, outer)
		got, _ := paged.Select([]int{kept}, between)
		m.same(m.where(func(b geom.Box) bool { return b.Covers(inner) && outer.Covers(b) }), got, between)

		u := paged.Usage()
		require.Equal(m, len(all), u.Objects)
		require.LessOrEqual(m, u.Objects, u.Records)
		require.LessOrEqual(m, u.Records, u.DataPages*u.PageSize)
	}
	m.checkNearest(index, all, geom.Point{X: a.MinX, Y: b.MaxY})
}

// kept is in the slice that a search appends to, and must stay first in it.
const kept = math.MaxInt

func (m *model) same(want, got []int, query spatialindex.Range) {
	slices.Sort(got[1:])
	if got[0] != kept || !slices.Equal(want, got[1:]) {
		m.Fatalf("%v: want %v, got %v", query, want, got)
	}
}

func (m *model) checkNearest(index spatialindex.Index, all []int, p geom.Point) {
	var want, got []float64
	for _, id := range all {
		want = append(want, m.boxes[id].Distance(p.Box()))
	}
	slices.Sort(want)
	limit := []int{1, 10, len(all) + 1}[m.random.IntN(3)]
	unseen := slices.Clone(m.present)
	index.Nearest(p, func(id int, distance float64) bool {
		if !unseen[id] || distance != m.boxes[id].Distance(p.Box()) {
			m.Fatalf("nearest to %v: box %d at %v is absent, repeated or elsewhere", p, id, distance)
		}
		unseen[id], got = false, append(got, distance)
		return len(got) < limit
	})
	if want = want[:min(limit, len(want))]; !slices.Equal(want, got) {
		m.Fatalf("nearest to %v: want %v, got %v", p, want, got)
	}
}

// exercise fills an index in order, churns it, empties it, and refills it with a window that drifts
// over the boxes. It checks it about a number of times in each phase.
func (m *model) exercise(index spatialindex.Dynamic, checks int) {
	n := len(m.boxes)
	toggle := func(id int) {
		m.toggle(index, id)
		if m.random.IntN(n) < checks {
			m.check(index)
		}
	}
	m.check(index)
	for id := range n {
		toggle(id)
	}
	require.False(m, index.Delete(n, m.boxes[0]), "an id that is not there")
	require.False(m, index.Delete(0, m.boxes[0].Union(geom.Point{X: -7, Y: -7}.Box()).Grow(0)), "the wrong box")
	for range n {
		toggle(m.random.IntN(n))
	}
	for _, id := range m.random.Perm(n) {
		if m.present[id] {
			toggle(id)
		}
	}
	m.check(index)
	for id := range n {
		toggle(id)
		if id >= n/3 {
			toggle(id - n/3)
		}
	}
	m.check(index)
}
