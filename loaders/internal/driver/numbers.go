package driver

import (
	"errors"
	"io"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// WithoutLongNumbers is for JSON fields of numbers whose declared type is wider than an int64 or a float64. It returns
// those in which no value needs that width, and so can be plain numbers. It reads them in the whole file, so that a type
// does not depend on which rows a job reads. After a fault it returns none, and leaves the fault to a scan that meets it.
func WithoutLongNumbers(f File, fields []int) []int {
	if len(fields) == 0 {
		return nil
	}
	source, err := f.Scan(Request{Parts: column.Parts{}.With(fields...)})
	if err != nil {
		return nil
	}
	defer source.Close()
	for len(fields) > 0 {
		job, err := source.Next()
		if errors.Is(err, io.EOF) {
			return fields
		}
		if err != nil {
			return nil
		}
		b, err := job()
		if err != nil {
			return nil
		}
		fields = slices.DeleteFunc(fields, func(field int) bool { return hasLongNumber(&b.Columns[field]) })
	}
	return nil
}

func hasLongNumber(c *column.Column) bool {
	for row := range c.Len() {
		if c.Value(row).Kind == column.IsJSON {
			return true
		}
	}
	return false
}
