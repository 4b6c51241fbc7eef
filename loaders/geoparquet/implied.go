package geoparquet

import (
	"encoding/json"
	"math/big"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
)

// An implied field is in no column: it is the key of a partition, or a range index of pandas.
type implied struct {
	first column.Column // the value in the file's first row
	step  int64         // what each row adds to that
}

// at returns the values of some rows, which count from the file's row start.
func (m *implied) at(start int, rows []int) column.Column {
	c := m.first.Take(make([]int, len(rows)))
	if m.step != 0 {
		for i, row := range rows {
			c.Ints[i] += m.step * int64(start+row)
		}
	}
	return c
}

// bounds returns those of so many rows from the file's row start.
func (m *implied) bounds(start, rows int) expr.Bounds {
	switch {
	case m.first.IsNull(0):
		return expr.Bounds{AllNull: true}
	case m.step < 0:
		return expr.Bounds{Range: m.at(start, []int{rows - 1, 0})}
	}
	return expr.Bounds{Range: m.at(start, []int{0, rows - 1})}
}

// rangeIndex returns the index that pandas has kept as a start and a step, if it has a name. Like pandas, it ignores one
// of another length than the file's, since a program that takes some of the rows leaves the metadata as it was.
func rangeIndex(footer *format.FileMetaData) (index implied, ok bool) {
	var pandas struct {
		Indexes []struct {
			Kind, Name        string
			Start, Stop, Step int64
		} `json:"index_columns"`
	}
	err := json.Unmarshal([]byte(keyValue(footer, "pandas")), &pandas) // it fails for an index that is a column
	if err != nil || len(pandas.Indexes) != 1 {
		return index, false
	}
	r := pandas.Indexes[0]
	if r.Kind != "range" || r.Name == "" || r.Step == 0 {
		return index, false
	}
	span := new(big.Int).Sub(big.NewInt(r.Stop), big.NewInt(r.Start))
	length, rest := span.QuoRem(span, big.NewInt(r.Step), new(big.Int))
	if rest.Sign() != 0 {
		length.Add(length, big.NewInt(1))
	}
	first := column.Column{Field: column.Field{Name: r.Name, Type: column.Int}, Ints: []int64{r.Start}}
	return implied{first, r.Step}, length.Cmp(big.NewInt(footer.NumRows)) == 0
}
