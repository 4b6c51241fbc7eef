package text

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func requireAsStrconv(t *testing.T, s string) int {
	t.Helper()
	got, n := Float([]byte(s))
	if n > 0 {
		if want, _ := strconv.ParseFloat(s[:n], 64); math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("Float(%q) = %v, want %v", s, got, want)
		}
	}
	return n
}

func TestFloatRoundsAsStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		digits := strconv.FormatUint(random.Uint64()>>random.IntN(16), 10)
		point := random.IntN(len(digits) + 1)
		require.Equal(t, len(digits)+1, requireAsStrconv(t, digits[:point]+"."+digits[point:]))

		// Halfway between two doubles, and a hair to either side.
		whole := 1<<52 + random.Uint64N(1<<52)
		for _, tail := range []string{".5", ".499", ".501"} {
			requireAsStrconv(t, strconv.FormatUint(whole, 10)+tail)
		}
	}
}

func TestPowerOfTwoAgreesWithLdexp(t *testing.T) {
	for n := -1022; n <= 1023; n++ {
		require.Equal(t, math.Ldexp(1, n), powerOfTwo(n), "2^%d", n)
	}
}

func FuzzFloat(f *testing.F) {
	for _, s := range []string{"-0", "9007199254740993", "1.e+5x", ".", "1e", "0.0000000000000000000001", "1e999"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) { requireAsStrconv(t, s) })
}
