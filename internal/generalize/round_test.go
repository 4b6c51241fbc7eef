package generalize

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
)

func TestRoundedNumbersPrintShort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 50_000 {
		decimals := i % (MaxDecimals + 1)
		x := random.NormFloat64() * math.Pow10(random.IntN(24)-6)
		rounded := GridOf(decimals).Round(x)
		_, printed, _ := strings.Cut(strconv.FormatFloat(rounded, 'f', -1, 64), ".")
		require.LessOrEqual(t, len(printed), decimals, "%v", x)
		require.InDelta(t, x, rounded, 0.5*math.Pow10(-decimals)+math.Abs(x)*0x1p-51)
	}
}

func TestMendRoundsCrossings(t *testing.T) {
	grid := GridOf(0)
	for seed := range 300 {
		area := grid.Mend(new(cut.Cutter), orb.Polygon{awkward.New(8*seed, 9).Ring(5, 9), awkward.New(8*seed+8, 9).Ring(7, 9)})
		require.NoError(t, geom.Validate(area))
		var l Layer
		l.addGeometry(area)
		require.False(t, slices.ContainsFunc(l.paths, grid.misses), "seed %d", seed)
	}
}
