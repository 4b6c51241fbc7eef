package draw

import (
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func classesOf(values []any, breaks []float64, palette string) classes {
	c, _ := classify(columnOf(values...), breaks, &colourist{chosen: palettes[palette]})
	return c
}

// captionsOf returns the legend's entry for each value.
func captionsOf(values ...any) (captions []string) {
	c := classesOf(values, nil, "")
	for _, class := range c.of {
		captions = append(captions, c.captions[class])
	}
	return captions
}

func TestFewValuesHaveAClassEach(t *testing.T) {
	assert.Equal(t, []string{"10", "2.5", "no value", "no value", "10", "+Inf"},
		captionsOf(int64(10), 2.5, nil, math.NaN(), 10.0, math.Inf(1)))
	assert.Equal(t, []string{"a", "true", "7", `""`, "[1]", "no value"},
		captionsOf("a", true, int64(7), "", json.RawMessage("[1]"), nil))
	assert.Equal(t, []string{"1.0000001", "1.0000002"}, captionsOf(1.0000001, 1.0000002))
	assert.Equal(t, []string{"9007199254740992", "9007199254740993"}, captionsOf(int64(1<<53), int64(1<<53+1)))
	assert.Equal(t, []string{"no value"}, captionsOf(nil))
}

func TestTheRarestCategoriesArePooled(t *testing.T) {
	var values []any
	for i := range 26 {
		for range i + 1 {
			values = append(values, string(rune('a'+i)))
		}
	}
	c := classesOf(values, nil, "")
	assert.Equal(t, []string{"r", "s", "t", "u", "v", "w", "x", "y", "z", "other (17 values)"}, c.captions)
	assert.Equal(t, "other (17 values)", c.captions[c.of[0]])
	assert.Equal(t, "z", c.captions[c.of[len(values)-1]])
}

func TestManyNumbersFallInEqualRanges(t *testing.T) {
	var values []any
	for i := range 70 {
		values = append(values, int64(i))
	}
	c := classesOf(values, nil, "")
	assert.Equal(t, []string{"under 10", "10 to 20", "20 to 30", "30 to 40", "40 to 50", "50 to 60", "60 and over"}, c.captions)
	for i, class := range c.of {
		assert.EqualValues(t, i/10, class)
	}

	for range 1000 {
		values = append(values, 0.0)
	}
	c = classesOf(values, nil, "")
	assert.Len(t, c.captions, rangeCount)
	assert.Equal(t, "under 1", c.captions[0])
}

func TestBreaksAreRoundAndNoClassIsEmpty(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float64{
		"skewed":      func() float64 { return math.Exp(3 * random.NormFloat64()) },
		"shares":      random.Float64,
		"both signs":  func() float64 { return 1e-5 * random.NormFloat64() },
		"negative":    func() float64 { return -1e9 * random.Float64() },
		"mostly full": func() float64 { return min(1, 20*random.Float64()) },
		"infinite":    func() float64 { return float64(random.IntN(41)-20) / float64(random.IntN(3)) },
	} {
		var values []any
		for range 1000 {
			values = append(values, draw())
		}
		sorted, _ := sortedNumbers(columnOf(values...))
		breaks := roundBreaks(sorted)
		require.NotEmpty(t, breaks, name)
		for _, at := range breaks {
			assert.Regexp(t, `^-?\d(\.\d)?e`, strconv.FormatFloat(at, 'e', -1, 64), name)
		}
		c := classesOf(values, nil, "")
		for class := range c.captions {
			assert.Contains(t, c.of, uint8(class), name)
		}
	}
}

func TestChosenBreaks(t *testing.T) {
	c := classesOf([]any{120, 333, 910, nil}, []float64{333, 500.25, 777}, "")
	assert.Equal(t, []string{"under 333", "333 to 500.25", "500.25 to 777", "777 and over", "no value"}, c.captions)
	assert.Equal(t, []uint8{0, 1, 3, 4}, c.of)

	few := classesOf([]any{400}, []float64{333, 500.25, 777}, "")
	assert.Equal(t, []string{"", "333 to 500.25", "500.25 to 777", ""}, few.captions)
	assert.Equal(t, c.colours[:4], few.colours)

	text := []Layer{{Geometries: []orb.Geometry{nil}, Values: columnOf("a")}}
	assert.ErrorContains(t, errorOf(io.Discard, text, Breaks([]float64{1})), "need numbers")
	for _, bad := range [][]float64{{2, 1}, {1, 1}, {math.NaN()}, {0, math.Inf(1)}} {
		assert.ErrorContains(t, errorOf(io.Discard, nil, Breaks(bad)), "finite and rise")
	}
	assert.ErrorContains(t, errorOf(io.Discard, nil, Breaks([]float64{1, 2, 3, 4, 5, 6, 7, 8}), Palette("light")), "8 colours")
	assert.ErrorContains(t, errorOf(io.Discard, nil, Palette("rainbow")), "blue_red")
}

func TestPalettes(t *testing.T) {
	assert.Equal(t, []colour{0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b},
		classesOf([]any{-1, 0, 1, 2, 3, 4}, nil, "blue_red").colours)
	assert.Equal(t, []colour{0x92c5de, 0xf4a582, 0xb2182b}, classesOf([]any{1}, []float64{0, 5}, "blue_red").colours)

	codes := classesOf([]any{10, 2, 10}, nil, "light")
	assert.Equal(t, []string{"2", "10"}, codes.captions)
	assert.Equal(t, []colour{0x77aadd, 0xee8866}, codes.colours)
}
