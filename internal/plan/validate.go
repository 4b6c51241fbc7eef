package plan

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/processor"
)

// Validate is the verb that gives a point at the fault of each feature that is not valid as it was given.
type Validate struct{}

// Bind opens the layer.
func (Validate) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	given := in.Describe()
	schema := column.Schema{Fields: []column.Field{rowField, reasonField}}
	produce := func(emit func(*column.Batch) error) error {
		need := Need{Parts: column.Parts{Geometry: true}, AsGiven: true}
		return each(j.check(given, processor.Skip, j.read(in, need), need.Parts), func(checked *checkedBatch) error {
			b := column.NewBatch(&schema)
			b.Len = len(checked.flaws)
			for _, flaw := range checked.flaws {
				b.Columns[0].Ints = append(b.Columns[0].Ints, int64(flaw.number))
				b.Columns[1].Text.Append(string(flaw.Reason))
				b.Geometry.Append(column.Flat{Parts: []column.Part{{Form: column.Point, Count: 1}}, XY: []orb.Point{flaw.At}})
			}
			return emit(b)
		})
	}
	return j.Result(resultOf(in, schema, produce)), nil
}
