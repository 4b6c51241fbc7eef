// Package fill makes typed columns for tests.
package fill

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/column"
)

// Append is [column.Column.AppendValue] for a value of the public API. It also takes the plain value of a decimal or a
// timestamp, which the column must hold exactly.
func Append(c *column.Column, given any) bool {
	v, err := column.ValueOf(given)
	switch {
	case err != nil || v.Kind == column.IsNull:
	case c.Type == column.Decimal && c.Scale > 0:
		digits := strconv.FormatFloat(v.Float+float64(v.Int), 'f', int(c.Scale), 64)
		v.Int, err = strconv.ParseInt(strings.Replace(digits, ".", "", 1), 10, 64)
		fallthrough
	case c.Type == column.Decimal:
		c.Ints = append(c.Ints, v.Int)
		return err == nil
	case c.Type == column.Timestamp:
		t, err := time.Parse(time.RFC3339, strings.TrimSuffix(v.Text, "Z")+"Z")
		perSecond := int64(math.Pow10(int(c.Scale)))
		c.Ints = append(c.Ints, t.Unix()*perSecond+int64(t.Nanosecond())/(1e9/perSecond))
		return err == nil
	}
	return err == nil && c.AppendValue(v)
}
