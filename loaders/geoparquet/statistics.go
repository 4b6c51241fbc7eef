package geoparquet

import (
	"slices"
	"strings"
	"unicode"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// mayWant returns false only if the statistics of a row group, which starts at the file's row start, show that none of its
// rows is wanted.
func (f *file) mayWant(group *format.RowGroup, start int, r driver.Request) bool {
	if f.layer.Indexed && !f.mayMeet(group, r) {
		return false
	}
	bounds := func(field int) expr.Bounds {
		if field >= len(f.columns) {
			return f.implied[field-len(f.columns)].bounds(start, int(group.NumRows))
		}
		return f.bounds(f.columns[field], group)
	}
	return !slices.ContainsFunc(r.Conditions, func(c *expr.Condition) bool { return !c.MayHold(bounds) })
}

// bounds returns what the statistics of a row group say of a column, as far as they can be trusted.
func (f *file) bounds(leaf *node, group *format.RowGroup) expr.Bounds {
	if !leaf.isScalar() {
		return expr.Bounds{}
	}
	statistics := &group.Columns[leaf.first].MetaData.Statistics
	if leaf.definition > 0 && statistics.NullCount == group.NumRows {
		return expr.Bounds{AllNull: true}
	}
	// Without a declared order, the bounds may be those of signed numbers or bytes, whatever the type.
	if len(f.footer.ColumnOrders) != len(f.leaves) || len(statistics.MaxValue) == 0 {
		return expr.Bounds{}
	}
	if _, ok := f.footer.ColumnOrders[leaf.first].Value.(*format.TypeDefinedOrder); !ok {
		return expr.Bounds{}
	}
	if leaf.isString() {
		return expr.Bounds{Range: textRange(string(statistics.MinValue), string(statistics.MaxValue))}
	}
	if ends, ok := numberRange(leaf, statistics.MinValue, statistics.MaxValue); ok {
		return expr.Bounds{Range: ends}
	}
	return expr.Bounds{}
}

// numberRange reads two bounds as it would a page of them. It fails if one is an error, is changed, or is null, as NaN is.
func numberRange(leaf *node, least, greatest []byte) (column.Column, bool) {
	width := leaf.width()
	isNumber := slices.Contains([]format.Type{format.Boolean, format.Int32, format.Int64, format.Float, format.Double}, leaf.Type.V)
	readAsText := leaf.scalar.field.Type == column.String || leaf.scalar.field.Type == column.JSON
	if !isNumber || readAsText || len(least) != width || len(greatest) != width {
		return column.Column{}, false
	}
	p := &page{entries: 2, values: values{width: width, data: slices.Concat(least, greatest)}}
	both := []int{0, 1}
	s := &selection{leaf: leaf, pages: []*page{p}, entries: both, rows: both, warnings: new(record.Warnings)}
	c := leaf.scalar.read(s)
	inOrder := slices.IsSorted(c.Ints) && slices.IsSorted(c.Floats)
	return c, s.err == nil && len(*s.warnings) == 0 && inOrder && !c.IsNull(0) && !c.IsNull(1)
}

// textRange widens the bounds of text. A writer may have cut them short, even within a character,
// so only their start in ASCII is relied on.
func textRange(least, greatest string) column.Column {
	start := func(s string) string {
		if end := strings.IndexFunc(s, func(r rune) bool { return r > unicode.MaxASCII }); end >= 0 {
			return s[:end]
		}
		return s
	}
	const aboveAllText = "\xff"
	c := column.Column{Field: column.Field{Type: column.String}}
	c.Text.Append(start(least))
	c.Text.Append(start(greatest) + aboveAllText)
	return c
}
