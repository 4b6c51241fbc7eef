package cluster

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func questionOf(kind job.Kind, p processor.Predicate) job.Question {
	return job.Question{
		Kind: kind, Predicate: string(p),
		Policy: string(processor.Repair), Names: []string{"left", "right"},
	}
}

// each returns an iterator of Beam's kind.
func each[T any](all []T) func(*T) bool {
	return func(next *T) bool {
		if len(all) == 0 {
			return false
		}
		*next = all[0]
		all = all[1:]
		return true
	}
}

// input is two admitted sides, with their survey.
type input struct {
	sides   [2][]job.Item
	survey  job.Survey
	sampled int // the vertices in the surveys that were sent
}

func admitAll(t *testing.T, layers [2][]orb.Geometry) (in input) {
	const bundle = 1000
	for side, geometries := range layers {
		fn := &admitFn{Question: questionOf(job.Overlay, ""), Side: job.Side(side)}
		keep := func(it job.Item) { in.sides[side] = append(in.sides[side], it) }
		for first := 0; first < len(geometries); first += bundle {
			fn.StartBundle(t.Context(), nil, nil)
			for row := first; row < min(first+bundle, len(geometries)); row++ {
				require.NoError(t, fn.ProcessElement(t.Context(), itemOf(Feature{Row: row, Geometry: geometries[row]}), keep, nil))
			}
			fn.FinishBundle(t.Context(), nil, func(s job.Survey) {
				in.sampled += len(s.Sample)
				in.survey = new(planFn).MergeAccumulators(in.survey, s)
			})
		}
	}
	return in
}

func (in *input) vertices() float64 {
	return float64(in.survey.Sides[job.Left].Vertices + in.survey.Sides[job.Right].Vertices)
}

// route returns the plan for so many partitions, what each gets of each side, and the vertices in that.
func (in *input) route(t *testing.T, partitions int) (plan job.Plan, received [][2][]job.Item, loads []int) {
	plan = (&planFn{Partitions: partitions}).ExtractOutput(in.survey)
	received = make([][2][]job.Item, partitions)
	loads = make([]int, partitions)
	for side, items := range in.sides {
		// Only the distance of dwithin, and the sizes that a summary notes, make the question matter here.
		fn := &routeFn{Step: step{Question: questionOf(job.Overlay, "")}, Side: job.Side(side)}
		for _, it := range items {
			require.NoError(t, fn.ProcessElement(it, plan, func(partition int, it job.Item) {
				received[partition][side] = append(received[partition][side], it)
				loads[partition] += it.Vertices()
			}, nil))
		}
	}
	return plan, received, loads
}

// traffic is what the partitions send on, in vertices.
type traffic struct {
	findings    int
	largestPair int // of the findings
	pieces      int // that the findings are put together to
}

func settle(t *testing.T, q job.Question, plan job.Plan, received [][2][]job.Item) (sent traffic) {
	byPair := map[string][]job.Finding{}
	report := func(key []byte, f job.Finding) { byPair[string(key)] = append(byPair[string(key)], f) }
	partition := &partitionFn{Step: step{Question: q}}
	for i, items := range received {
		require.NoError(t, partition.ProcessElement(t.Context(), i, each(items[job.Left]), each(items[job.Right]), plan, func(job.Result) {}, report))
	}
	fn := &settleFn{Step: step{Question: q}}
	for key, findings := range byPair {
		vertices := 0
		for _, f := range findings {
			vertices += f.Size()
		}
		sent.findings += vertices
		sent.largestPair = max(sent.largestPair, vertices)
		require.NoError(t, fn.ProcessElement([]byte(key), each(findings), plan, func(r job.Result) { sent.pieces += geom.CountVertices(r.Piece) }))
	}
	return sent
}

func sharedLayer(t *testing.T, name string) []orb.Geometry {
	table, err := loaders.Read(testenv.Shared(t, "data", name), loaders.SkipAttributes())
	require.NoError(t, err)
	return table.Geometries
}

// TestBalance logs the table in docs/cluster.md.
func TestBalance(t *testing.T) {
	measure := func(t *testing.T, left, right []orb.Geometry, counts ...int) {
		in := admitAll(t, [2][]orb.Geometry{left, right})
		times := func(vertices int) float64 { return float64(vertices) / in.vertices() }
		for _, n := range counts {
			plan, received, loads := in.route(t, n)
			routed := 0
			for _, load := range loads {
				routed += load
			}
			mean := float64(routed) / float64(n)
			// No join has more findings than one that needs the matrix, and that boxes cannot refute.
			join := settle(t, questionOf(job.Join, processor.Touches), plan, received)
			cut := settle(t, questionOf(job.Overlay, ""), plan, received)
			inJoin := times(in.sampled + routed + join.findings)
			inOverlay := times(in.sampled + routed + cut.findings)
			imbalance := float64(slices.Max(loads)) / mean
			t.Logf("| %d | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f |",
				n, times(routed), inJoin, inOverlay, times(cut.pieces), imbalance, float64(cut.largestPair)/mean)

			require.LessOrEqual(t, inJoin, 2.0)
			// The output may be larger than the input. What of it is put together from several partitions must travel.
			require.LessOrEqual(t, inOverlay-times(cut.pieces), 2.0)
			require.LessOrEqual(t, imbalance, 2.0)
			require.LessOrEqual(t, float64(cut.largestPair), 2*mean)
		}
	}
	t.Log("| partitions | to the partitions | a join, in all | an overlay, in all | of that, pieces | largest partition | largest pair |")
	t.Run("towns and parcels", func(t *testing.T) {
		land := landscape.Landscape{Seed: 1}
		measure(t, land.Clustered(200_000), land.ParcelLayer(50_000), 256)
	})
	t.Run("parcels and bands", func(t *testing.T) {
		measure(t, sharedLayer(t, "parcels.shp"), sharedLayer(t, "bands.shp"), 4, 16, 64, 256)
	})
	t.Run("forest and tundra", func(t *testing.T) { measure(t, sharedLayer(t, "forest.shp"), sharedLayer(t, "tundra.shp"), 256) })
	t.Run("counties and land", func(t *testing.T) { measure(t, sharedLayer(t, "counties.shp"), sharedLayer(t, "land.shp"), 256) })
	t.Run("communes and time zones", func(t *testing.T) { measure(t, sharedLayer(t, "large/communes.geojsonl.gz"), timeZones(t), 256) })
}
