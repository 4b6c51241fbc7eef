package dyadic

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestHalveCutsBetweenTwoIntervalsOfOneParent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	numbers := []float64{0, math.Copysign(0, -1), 0x1p-1074, 0x1p-1073, 0x1p-1022, 1, 1 + 0x1p-52, 2, math.MaxFloat64}
	for range 30 {
		x := math.Ldexp(random.Float64(), random.IntN(2098)-1074)
		numbers = append(numbers, x, x*(1-math.Ldexp(1, -random.IntN(53))))
	}
	for _, x := range numbers {
		numbers = append(numbers, -x)
	}
	for _, a := range numbers {
		for _, b := range numbers {
			at, level := Halve(a, b)
			if a >= b {
				require.Equal(t, Same, level)
				continue
			}
			lowA, highA := Interval(a, level)
			lowB, highB := Interval(b, level)
			low, high := Interval(a, level+1)
			require.True(t, lowA <= a && a <= highA && lowB <= b && b <= highB, "%v %v", a, b)
			require.True(t, math.Nextafter(highA, b) == at && at == lowB, "%v %v", a, b)
			require.True(t, low == lowA && high == highB, "%v %v", a, b)
		}
	}
}
