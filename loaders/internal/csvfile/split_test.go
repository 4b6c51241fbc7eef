package csvfile

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCellEndAgreesWithPlainSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, delimiter := range []byte("\t;|,") {
		for range 5000 {
			b := make([]byte, random.IntN(100))
			for i := range b {
				b[i] = byte(random.IntN(256))
			}
			want := slices.IndexFunc(b, func(c byte) bool { return c == delimiter || c == '\n' || c == '\r' })
			if want < 0 {
				want = len(b)
			}
			require.Equal(t, want, cellEnd(b, delimiter), "%q", b)
		}
	}
}
