package geom

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestKernelsEqualTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := []float64{-math.MaxFloat64, -2, -5e-324, math.Copysign(0, -1), 0, 1, math.Nextafter(1, 2), 3}
	point := func() Point { return Point{values[random.IntN(len(values))], values[random.IntN(len(values))]} }
	for range 20_000 {
		window, chain, cover := span(point(), point()), []Point{point()}, EmptyBox()
		var boxes []Box
		var want uint
		for i := range 1 + random.IntN(fanout) {
			chain = append(chain, point())
			boxes = append(boxes, span(chain[i], chain[i+1]))
			want, cover = want|bit(boxes[i].Intersects(window))<<i, cover.Union(boxes[i])
		}
		got := [...]uint{meeting(boxes, window), meetingGo(boxes, window), chainMeeting(chain, window), chainMeetingGo(chain, window)}
		require.Equal(t, [...]uint{want, want, want, want}, got, "%v %v", chain, window)
		require.True(t, bound(chain) == cover && boundGo(chain) == cover, "%v", chain)
	}
}
