package geom

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestKernelsEqualTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := []float64{-math.MaxFloat64, -2, -5e-324, math.Copysign(0, -1), 0, 1, math.Nextafter(1, 2), 3}
	point := func() Point { return Point{values[random.IntN(len(values))], values[random.IntN(len(values))]} }
	for range 20_000 {
		window, chain, cover := segmentBox(point(), point()), []Point{point()}, EmptyBox()
		var boxes []Box
		var want uint
		for i := range 1 + random.IntN(fanout) {
			chain = append(chain, point())
			boxes = append(boxes, segmentBox(chain[i], chain[i+1]))
			want, cover = want|bit(boxes[i].Intersects(window))<<i, cover.Union(boxes[i])
		}
		got := [...]uint{boxesMeeting(boxes, window), boxesMeetingGo(boxes, window), chainMeeting(chain, window), chainMeetingGo(chain, window)}
		require.Equal(t, [...]uint{want, want, want, want}, got, "%v %v", chain, window)
		for _, kernel := range []func(*GapBuffer, []Box, Box){squaresToBoxes, squaresToBoxesGo} {
			var squares GapBuffer
			kernel(&squares, boxes, window)
			for i, box := range boxes {
				d := box.Distance(window)
				require.True(t, squares[i] == d*d || math.Abs(squares[i]-d*d) <= 1e-15*d*d && d < 1e150, "%v %v", box, window)
			}
		}
		require.True(t, bound(chain) == cover && boundGo(chain) == cover, "%v", chain)
		require.True(t, union(boxes) == cover && unionGo(boxes) == cover, "%v", chain)
	}
	for n := 1; n < 200; n++ {
		line, area, repeats := make([]Point, n), 0.0, false
		for i := range line {
			line[i] = Point{float64(random.IntN(n + 3)), float64(random.IntN(9))} // so that all sums are exact
		}
		for i, q := range line[1:] {
			area, repeats = area+(line[i].X+q.X-2*line[0].X)*(q.Y-line[i].Y), repeats || line[i] == q
		}
		for _, kernel := range []func([]Box, []Point){boundRuns, boundRunsGo} {
			boxes := make([]Box, (n-1)/runLength)
			kernel(boxes, line)
			for i, box := range boxes {
				require.Equal(t, bound(line[i*runLength:][:runLength+1]), box, "%v", line)
			}
		}
		for _, kernel := range []func([]Point) (float64, float64, bool){scanPath, scanPathGo} {
			gotArea, size, gotRepeats := kernel(line)
			require.True(t, gotArea == area && gotRepeats == repeats && 2*size >= math.Abs(area), "%v", line)
			spoilt := append(slices.Clone(line), line[0])
			spoilt[random.IntN(n+1)] = [...]Point{{math.NaN(), 0}, {0, math.NaN()}, {math.Inf(1), 0}, {0, math.Inf(-1)}}[n%4]
			_, size, _ = kernel(spoilt)
			require.False(t, size < math.MaxFloat64, "%v", spoilt)
		}
	}
}

func TestLineMayMeetNeverLosesABox(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	ruledOut := 0
	for i := range 50_000 {
		scale := [...]float64{1, 1e-3, 1e9, 1e-160, 1e160}[i%5]
		point := func() Point { return Point{random.NormFloat64() * scale, random.NormFloat64() * scale} }
		s, fraction := Segment{point(), point()}, 3*random.Float64()-1
		box := segmentBox(point(), Point{s.A.X + fraction*(s.B.X-s.A.X), s.A.Y + fraction*(s.B.Y-s.A.Y)}) // a corner all but on the line
		if i%2 == 0 {
			box = segmentBox(point(), point())
		}
		if !s.lineMayMeet(box) {
			require.False(t, s.lineMeets(box), "%v %v", s, box)
			ruledOut++
		}
	}
	require.Positive(t, ruledOut)
}
