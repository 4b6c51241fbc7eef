package wire

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
)

func TestRoundTrip(t *testing.T) {
	open := orb.Ring{{0, 0}, {1, 0}, {1, math.Inf(1)}}
	all := orb.Collection{
		nil, orb.Point{1, 2}, orb.MultiPoint{{3, 4}}, orb.LineString{}, orb.MultiLineString{{{5, 6}}, {}}, open,
		orb.Polygon{open, {}}, orb.MultiPolygon{{}, {open}}, orb.Bound{Min: orb.Point{1, 2}, Max: orb.Point{3, 4}}, orb.Collection{},
	}
	for _, g := range append(all, all) {
		data, err := Encode(g, -1, math.MaxInt)
		require.NoError(t, err)
		var left, right int
		got, err := Decode(data, &left, &right)
		require.NoError(t, err)
		require.Equal(t, g, got)
		require.Equal(t, []int{-1, math.MaxInt}, []int{left, right})

		for size := range data {
			_, err := Decode(data[:size], &left, &right)
			require.ErrorIs(t, err, ErrCorrupt)
		}
	}
}

func TestKeepsEveryBit(t *testing.T) {
	data, err := Encode(orb.Point{math.Copysign(0, -1), math.NaN()})
	require.NoError(t, err)
	g, err := Decode(data)
	require.NoError(t, err)
	require.True(t, math.Signbit(g.(orb.Point).X()) && math.IsNaN(g.(orb.Point).Y()))
}

func TestRefusesAForeignType(t *testing.T) {
	_, err := Encode(&orb.Point{}, 3)
	require.ErrorContains(t, err, "row [3]: *orb.Point")
}

func TestValues(t *testing.T) {
	values := []column.Value{{}, column.IntValue(math.MinInt64), column.FloatValue(0.1), column.TextValue(""), column.TextValue("é")}
	var e Encoder
	e.Values(values)
	data, err := e.Finish()
	require.NoError(t, err)
	for size := range len(data) + 1 {
		d := NewDecoder(data[:size])
		got := d.Values()
		if size < len(data) {
			require.ErrorIs(t, d.Finish(), ErrCorrupt)
			continue
		}
		require.NoError(t, d.Finish())
		require.Equal(t, values, got)
	}
}
