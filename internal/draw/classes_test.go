package draw

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// labelsOf returns the legend's entry for each value.
func labelsOf(values ...any) (labels []string) {
	c := classify(values, &colourist{})
	for _, class := range c.of {
		labels = append(labels, c.labels[class])
	}
	return labels
}

func TestFewValuesHaveAClassEach(t *testing.T) {
	assert.Equal(t, []string{"10", "2.5", "no value", "no value", "10", "+Inf"},
		labelsOf(int64(10), 2.5, nil, math.NaN(), 10.0, math.Inf(1)))
	assert.Equal(t, []string{"a", "true", "7", `""`, "[1]", "no value"},
		labelsOf("a", true, int64(7), "", json.RawMessage("[1]"), nil))
	assert.Equal(t, []string{"1.0000001", "1.0000002"}, labelsOf(1.0000001, 1.0000002))
	assert.Equal(t, []string{"9007199254740992", "9007199254740993"}, labelsOf(int64(1<<53), int64(1<<53+1)))
	assert.Equal(t, []string{"no value"}, labelsOf(nil))
}

func TestTheRarestCategoriesArePooled(t *testing.T) {
	var values []any
	for i := range 26 {
		for range i + 1 {
			values = append(values, string(rune('a'+i)))
		}
	}
	c := classify(values, &colourist{})
	assert.Equal(t, []string{"r", "s", "t", "u", "v", "w", "x", "y", "z", "other (17 values)"}, c.labels)
	assert.Equal(t, "other (17 values)", c.labels[c.of[0]])
	assert.Equal(t, "z", c.labels[c.of[len(values)-1]])
}

func TestManyNumbersFallInEqualRanges(t *testing.T) {
	var values []any
	for i := range 70 {
		values = append(values, int64(i))
	}
	c := classify(values, &colourist{})
	assert.Equal(t, []string{"0 to 9", "10 to 19", "20 to 29", "30 to 39", "40 to 49", "50 to 59", "60 to 69"}, c.labels)
	for i, class := range c.of {
		assert.EqualValues(t, i/10, class)
	}

	for range 1000 {
		values = append(values, 0.0)
	}
	c = classify(values, &colourist{})
	assert.Len(t, c.labels, rangeCount)
	assert.Equal(t, "0", c.labels[0])
}
