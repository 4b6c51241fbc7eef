package ground

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"
)

func TestTheSeriesAgreesWithVincenty(t *testing.T) {
	e := New(6378137, 1/298.257223563)
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		m := e.Azimuthal(orb.Point{360*random.Float64() - 180, 179.98*random.Float64() - 89.99})
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		angle := seriesReach / (1 + math.Abs(m.tan)) * math.Sqrt(random.Float64())
		got := m.bySeries(angle*sin, angle*cos)
		want := m.byVincenty(orb.Point{angle * sin * m.normal, angle * cos * m.normal})
		require.Less(t, e.geocentric(got).minus(e.geocentric(want)).length(), 2e-4, "from %v", m.centre)
	}
}
