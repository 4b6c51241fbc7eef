package processor_test

import (
	"bytes"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// wavyBands returns three nested bands of 12,000 vertices that share their borders, and a small square on them.
func wavyBands() []orb.Geometry {
	wavy := func(radius float64) orb.Ring {
		ring := make(orb.Ring, 6000, 6001)
		for i := range ring {
			angle := 2 * math.Pi * float64(i) / float64(len(ring))
			r := radius + 0.05*math.Sin(200*angle)
			ring[i] = orb.Point{r * math.Cos(angle), r * math.Sin(angle)}
		}
		return append(ring, ring[0])
	}
	return []orb.Geometry{
		orb.Polygon{wavy(0.5), wavy(0.25)}, square(0.3, 0, 0.3), orb.Polygon{wavy(0.75), wavy(0.5)}, orb.Polygon{wavy(1), wavy(0.75)},
	}
}

// requireSmallQueries holds small queries, half of them at vertices, to the edge index.
func requireSmallQueries(t *testing.T, layer *processor.Layer, geometries []orb.Geometry) {
	t.Helper()
	shapes, random := shapesOf(geometries), rand.New(rand.NewPCG(1, 1))
	for i := range 200 {
		p := pointIn(random, orb.Bound{}.Pad(1))
		if vertices := shapes[i/2%len(shapes)].Vertices(); i%2 == 0 {
			p = vertices[random.IntN(len(vertices))].Orb()
		}
		window := p.Bound().Pad(0.02 * random.Float64())
		line := orb.LineString{p, window.Max}
		for q, found := range [][]int{collect(t, layer.Point(p)), collect(t, layer.Window(window)), collect(t, layer.Region(line))} {
			query := shapesOf([]orb.Geometry{p, window, line})[q]
			var want []int
			for row, shape := range shapes {
				if geom.Intersects(shape, query) {
					want = append(want, row)
				}
			}
			require.Equal(t, want, found, "query %d at %v", q, p)
		}
	}
}

func TestComponentsOfHugePolygons(t *testing.T) {
	t.Parallel()
	geometries := wavyBands()
	eager := layerOf(t, geometries, processor.Eager(), processor.NoRaster())
	restored, err := restore(save(t, eager))
	require.NoError(t, err)
	for _, layer := range []*processor.Layer{eager, restored} {
		requireSmallQueries(t, layer, geometries)
		notLast := processor.Filter(func(row int) bool { return row != 3 })
		require.Empty(t, collect(t, layer.Window(orb.Point{0.88, 0}.Bound(), notLast)))

		changed := slices.Clone(geometries)
		changed[2] = square(-0.5, -0.5, 0.5)
		require.NoError(t, layer.Update(2, changed[2]))
		requireSmallQueries(t, layer, changed)
	}
}

func TestComponentsOfSlantingPolygons(t *testing.T) {
	t.Parallel()
	geometries := []orb.Geometry{landscape.Star(600), landscape.Comb(600)}
	requireSmallQueries(t, layerOf(t, geometries, processor.NoRaster()), geometries)
	requireSmallQueries(t, layerOf(t, geometries, processor.Eager()), geometries)
}

type countingReader struct {
	*bytes.Reader
	read atomic.Int64
}

func (r *countingReader) ReadAt(data []byte, offset int64) (int, error) {
	r.read.Add(int64(len(data)))
	return r.Reader.ReadAt(data, offset)
}

// question returns the answer of a layer about a small geometry at p, which is also the one row of left.
type question func(l, left *processor.Layer, p orb.Point, g orb.Geometry, record processor.Option) any

// questions returns every kind of query, join and overlay.
func questions(t *testing.T) map[string]question {
	t.Helper()
	ctx, globe := t.Context(), processor.OnGround(ground.New(6378137, 1/298.257223563))
	type (
		layer  = *processor.Layer
		option = processor.Option
	)
	query := func(ask func(layer, orb.Geometry, ...option) iter.Seq2[int, error]) question {
		return func(l, _ layer, _ orb.Point, g orb.Geometry, o option) any { return collect(t, ask(l, g, o)) }
	}
	all := map[string]question{
		"point":       func(l, _ layer, p orb.Point, _ orb.Geometry, o option) any { return collect(t, l.Point(p, o)) },
		"window":      func(l, _ layer, _ orb.Point, g orb.Geometry, o option) any { return collect(t, l.Window(g.Bound(), o)) },
		"region":      query(layer.Region),
		"containment": query(layer.Containment),
		"nearest":     func(l, _ layer, p orb.Point, _ orb.Geometry, o option) any { return collect(t, l.Nearest(p, 1, o)) },
		"nearest two": func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.JoinNearest(ctx, left, l, 2, o))
		},
		"nearest two on the ground": func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.JoinNearest(ctx, left, l, 2, globe, o))
		},
		"within metres": func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.Join(ctx, left, l, processor.DWithin, processor.Distance(100), globe, o))
		},
		"measure": func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.Measure(ctx, left, l, o))
		},
		"split": func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.Split(ctx, left, l, o))
		},
		"counts in zones": func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.Shares(ctx, left, l, &processor.ShareQuery{}, o))
		},
	}
	for _, p := range []processor.Predicate{
		processor.Intersects, processor.Within, processor.CoveredBy, processor.Touches, processor.DWithin,
	} {
		all[string(p)] = func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.Join(ctx, left, l, p, append(reaching(p, 0.001), o)...))
		}
	}
	for _, mode := range []overlay.Mode{overlay.Intersection, overlay.Identity, overlay.Difference, overlay.Clip} {
		all[string(mode)] = func(l, left layer, _ orb.Point, _ orb.Geometry, o option) any {
			return collect(t, processor.Overlay(ctx, left, l, mode, o))
		}
	}
	return all
}

func TestComponentsGiveTheBitsOfWholeRows(t *testing.T) {
	t.Parallel()
	geometries := wavyBands()
	whole := layerOf(t, geometries, processor.NoDecomposition())
	data, shapes, random := save(t, whole), shapesOf(geometries), rand.New(rand.NewPCG(1, 1))
	for name, ask := range questions(t) {
		var stats processor.Stats
		for i := range 36 {
			vertices := shapes[i%len(shapes)].Vertices()
			at := random.IntN(len(vertices)-2) * min(i%5, 1) // some are at the start of a ring
			p := vertices[at].Orb()
			if i >= 24 {
				p = pointIn(random, orb.Bound{}.Pad(1))
			}
			around := orb.Bound{Min: pointIn(random, p.Bound().Pad(0.002)), Max: p}.Pad(0.004)
			g := []orb.Geometry{around.ToPolygon(), p, orb.LineString{around.Min, p, vertices[at+1].Orb()}}[i%3]
			if i >= 24 && i%3 == 2 {
				g = orb.MultiPoint{around.Min, around.Max}
			}
			left := layerOf(t, []orb.Geometry{g})
			opened, err := restore(data)
			require.NoError(t, err)
			require.Equal(t, ask(whole, left, p, g, nil), ask(opened, left, p, g, processor.Record(&stats)), "%s of %v", name, g)
		}
		require.Positive(t, stats.ByComponents, name)
		require.Equal(t, stats.Candidates, stats.ByBox+stats.ByRaster+stats.ByComponents+stats.ByExact, name)
	}
}

func TestSharesMeasureTheWholeOfAHugeRow(t *testing.T) {
	t.Parallel()
	whole := layerOf(t, wavyBands())
	data := save(t, whole)
	left := layerOf(t, []orb.Geometry{orb.Point{-0.45, -0.6}.Bound().Pad(0.01).ToPolygon()}) // on the border of two bands
	for name, query := range map[string]func() *processor.ShareQuery{
		"the area of a zone": func() *processor.ShareQuery { return &processor.ShareQuery{Dimension: geom.Areas, Sizes: true} },
		"with pieces":        func() *processor.ShareQuery { return &processor.ShareQuery{Dimension: geom.Areas, Pieces: true} },
		"the part of a feature": func() *processor.ShareQuery {
			return &processor.ShareQuery{ZonesLeft: true, Dimension: geom.Areas, Sizes: true, Parts: true}
		},
		"the area of a class": func() *processor.ShareQuery {
			return &processor.ShareQuery{ZonesLeft: true, Dimension: geom.Areas, Sizes: true, Class: func(int) int { return 0 }}
		},
	} {
		opened, err := restore(data)
		require.NoError(t, err)
		want := collect(t, processor.Shares(t.Context(), left, whole, query()))
		require.Len(t, want, 2)
		require.Equal(t, want, collect(t, processor.Shares(t.Context(), left, opened, query())), name)
	}
}

func TestASmallJobReadsOnlyNearbyComponents(t *testing.T) {
	t.Parallel()
	data := save(t, layerOf(t, wavyBands()[3:]))
	p := orb.Point{-0.6, -0.8} // on the outer border
	g := p.Bound().Pad(0.003).ToPolygon()
	for name, ask := range questions(t) {
		file := &countingReader{Reader: bytes.NewReader(data)}
		layer, err := restoreFrom(file, len(data))
		require.NoError(t, err)
		ask(layer, layerOf(t, []orb.Geometry{g}), p, g, nil)
		require.Less(t, file.read.Load(), int64(12000*16/3), "%s: a third of the band's coordinates", name)
	}
}

func TestComponentsWithoutChainsAreNotUsed(t *testing.T) {
	t.Parallel()
	geometries := wavyBands()
	data := save(t, layerOf(t, geometries))
	in, err := archive.Open("test", bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	var stripped bytes.Buffer
	out := archive.NewWriter(&stripped)
	for _, section := range []string{"rows", "large rows", "components", "row boxes", "component boxes", "head"} {
		for i := range in.Blocks(section) {
			block, err := in.Block(section, i)
			require.NoError(t, err)
			out.Add(section, block)
		}
	}
	require.NoError(t, out.Close())
	for _, options := range [][]processor.Option{nil, {processor.Eager()}} {
		layer, err := restore(stripped.Bytes(), options...)
		require.NoError(t, err)
		requireSmallQueries(t, layer, geometries)
	}
}
