package plan

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/column"
)

func decimals(scale uint8, unscaled ...int64) *column.Column {
	return &column.Column{Field: column.Field{Type: column.Decimal, Precision: 18, Scale: scale}, Ints: unscaled}
}

func TestADecimalKeyKeepsEveryDigit(t *testing.T) {
	c := decimals(2, 110, 123456789012345678, -500)
	for row, texts := range [][2]string{{"1.100", "1.11"}, {"1234567890123456.78", "1234567890123456.77"}, {"-05", "5"}} {
		key, _ := appendNumber(nil, c, row)
		same, _ := appendSpelled(nil, texts[0])
		other, _ := appendSpelled(nil, texts[1])
		assert.Equal(t, same, key)
		assert.NotEqual(t, other, key)
	}
}

func TestWideningChangesNoDecimal(t *testing.T) {
	coarse, fine := decimals(1, 15, 1e17), decimals(2, 110, 123456789012345678)
	both := column.Column{Field: column.Wider(coarse.Field, fine.Field)}
	assert.Equal(t, 1, both.Widen(coarse), "it would have 19 digits")
	assert.Equal(t, []int64{150}, both.Ints)

	reals := column.Column{Field: column.Wider(fine.Field, column.Field{Type: column.Float32})}
	assert.Equal(t, 1, reals.Widen(fine), "a double has too few digits")
	assert.Equal(t, 1.1, reals.Floats[0])
}
