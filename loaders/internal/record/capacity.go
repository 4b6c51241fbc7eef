package record

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
)

// A Capacity says which of the values that not every format has a place for an output can hold.
type Capacity struct {
	Infinities bool // in a field of floats; JSON has none
	Decimals   bool // as a type
	AnyDigits  bool // numbers are text, of any length
}

// Fit returns an error for a value that the output would have to change. The batch and its list of columns must be the
// caller's own, since a column of long decimals may be replaced by one of their digits.
func (c Capacity) Fit(b *column.Batch) error {
	for i := range b.Columns {
		if row, problem := c.fit(&b.Columns[i]); problem != "" {
			return At(b.First+row, 0, Unsupported("field %s: %s", b.Columns[i].Name, problem))
		}
	}
	if row, problem := c.fit(&b.IDs); problem != "" {
		return At(b.First+row, 0, Unsupported("the id: %s", problem))
	}
	return nil
}

func (c Capacity) fit(values *column.Column) (row int, problem string) {
	switch values.Type {
	case column.Float, column.Float32:
		for row, x := range values.Floats {
			if !c.Infinities && math.IsInf(x, 0) {
				return row, "the format has no infinite numbers; write GeoPackage, FlatGeobuf or GeoParquet"
			}
		}
	case column.String, column.DateTime, column.JSON:
		for row := range values.Len() {
			switch v := values.Value(row); {
			case math.IsInf(v.Float, 0):
				return row, "JSON has no infinite numbers"
			case !utf8.ValidString(v.Text):
				return row, "the text is not UTF-8"
			}
		}
	case column.Decimal:
		if !c.Decimals && values.Scale > 0 {
			return c.fitDecimals(values)
		}
	}
	return 0, ""
}

func (c Capacity) fitDecimals(values *column.Column) (row int, problem string) {
	const always = 1e15 // a float64 tells apart all decimals of up to 15 digits
	long := map[int]column.Value{}
	for row, unscaled := range values.Ints {
		if -always < unscaled && unscaled < always {
			continue
		}
		if v := DecimalValue(big.NewInt(unscaled), int(values.Scale)); v.Kind == column.IsJSON {
			if !c.AnyDigits {
				return row, "the format would round the decimal " + v.Text + "; write GeoParquet, GeoJSON or CSV"
			}
			long[row] = v
		}
	}
	if len(long) == 0 {
		return 0, ""
	}
	exact := column.Column{Field: column.Field{Name: values.Name, Type: column.JSON}}
	for row := range values.Ints {
		exact.AppendValue(cmp.Or(long[row], values.Value(row)))
	}
	*values = exact
	return 0, ""
}

// DecimalValue returns unscaled / 10^scale as an integer or a float that prints as the same number, or failing that as
// JSON with all its digits.
func DecimalValue(unscaled *big.Int, scale int) column.Value {
	if scale == 0 && unscaled.IsInt64() {
		return column.IntValue(unscaled.Int64())
	}
	digits, negative := strings.CutPrefix(unscaled.String(), "-")
	digits = strings.Repeat("0", max(scale+1-len(digits), 0)) + digits
	point := len(digits) - scale
	exact := strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
	if negative {
		exact = "-" + exact
	}
	if x, err := strconv.ParseFloat(exact, 64); err == nil && scale > 0 && strconv.FormatFloat(x, 'f', -1, 64) == exact {
		return column.FloatValue(x)
	}
	return column.Value{Kind: column.IsJSON, Text: exact}
}
