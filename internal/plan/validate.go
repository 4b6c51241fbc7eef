package plan

import (
	"encoding/json"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/clean"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

// Validate is the verb that gives a point at the fault of each feature that is not valid as it was given.
type Validate struct {
	Coverage bool            // then give one for each overlap, too
	Gaps     *units.Distance // and for each gap that is narrower; may be nil
}

// A finding is a row of the result.
type finding struct {
	numbers []int // of the rows
	reason  string
	at      orb.Point
	area    column.Value // of a coverage's fault
}

// Bind opens the layer.
func (v Validate) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Access(v.Coverage))
	if err != nil {
		return nil, err
	}
	given := in.Describe()
	schema := column.Schema{Fields: []column.Field{rowField, reasonField}}
	faults := func() ([]finding, error) { return nil, nil }
	if v.Coverage {
		schema.Fields = append(schema.Fields, idsField, sizeField(geom.Areas, j.Unit))
		options, g, err := j.cleaningOptions(given, v.Gaps)
		if err != nil {
			return nil, err
		}
		faults = func() ([]finding, error) { return j.coverageFaults(in, options, g) }
	} else {
		j.warnOfUnusedUnits()
	}
	produce := func(emit func(*column.Batch) error) error {
		ofCoverage, err := faults() // first, so that the layer is read once
		if err != nil {
			return err
		}
		need := Need{Parts: column.Parts{Geometry: true}, AsGiven: true}
		err = each(j.check(given, processor.Skip, j.read(in, need), need.Parts), func(checked *checkedBatch) error {
			var flaws []finding
			for _, flaw := range checked.flaws {
				flaws = append(flaws, finding{numbers: []int{flaw.number}, reason: string(flaw.Reason), at: flaw.At})
			}
			return emit(v.batchOf(flaws, &schema))
		})
		if err != nil {
			return err
		}
		return each(inBlocks(listed(ofCoverage), func(finding) int { return 1 }), func(block []finding) error { return emit(v.batchOf(block, &schema)) })
	}
	return j.Result(resultOf(in, schema, produce)), nil
}

func (j *Job) coverageFaults(in Input, options clean.Options, g *units.Gauge) ([]finding, error) {
	t, err := in.Hold(Need{})
	if err != nil {
		return nil, err
	}
	geometries, err := t.coverage(options.Surface)
	if err != nil {
		return nil, err
	}
	faults, err := clean.Faults(j.ctx, geometries, options)
	findings := make([]finding, len(faults))
	for i, fault := range faults {
		area := column.Value{Kind: column.IsFloat, Float: g.Output(fault.Area, geom.Areas)}
		findings[i] = finding{t.numbers(fault.Rows), "overlap", fault.At.Orb(), area}
		if fault.IsGap {
			findings[i].reason = "gap"
		}
	}
	return findings, err
}

func (v Validate) batchOf(findings []finding, schema *column.Schema) *column.Batch {
	b := column.NewBatch(schema)
	b.Len = len(findings)
	for _, f := range findings {
		b.Columns[0].Ints = append(b.Columns[0].Ints, int64(f.numbers[0]))
		b.Columns[1].Text.Append(f.reason)
		if v.Coverage {
			b.Columns[2].AppendValue(idsOf(f.numbers))
			b.Columns[3].AppendValue(f.area)
		}
		b.Geometry.Append(column.Flat{Parts: []column.Part{{Form: column.Point, Count: 1}}, XY: []orb.Point{f.at}})
	}
	return b
}

// idsField lists the numbers of some rows.
var idsField = column.Field{Name: "ids", Type: column.JSON}

func idsOf(numbers []int) column.Value {
	list, _ := json.Marshal(numbers) // it cannot fail for integers
	return column.Value{Kind: column.IsJSON, Text: string(list)}
}

// numbers returns the layer's number for each of some rows.
func (t *Table) numbers(rows []int) []int {
	numbers := make([]int, len(rows))
	for i, row := range rows {
		numbers[i] = t.number(row)
	}
	return numbers
}
