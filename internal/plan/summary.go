package plan

// A summary streams the layer that has more rows, and holds the other. This file sets the job up. The totals of the
// zones are in zonetotals.go, and the two ways of finding them in summarize.go.

import (
	"slices"

	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/processor"
)

// Summarize is the verb that totals the features of its second layer, the data, in each of its first, the zones.
type Summarize struct {
	Grouping
	Predicate processor.Predicate // may be empty
}

// A summary is a Summarize in one run. The left side of its sweep is the one that is streamed.
type summary struct {
	sweep
	job         *Job
	zones, data Input
	zoneSchema  *column.Schema // without the fields that only a condition reads
	grouper     *grouper
	fields      []column.Field

	predicate processor.Predicate
	zonesLeft bool
	dimension geom.Dimension
	gauge     *units.Gauge
	surface   ground.Surface     // on which the processor measures sizes; may be nil
	reaching  []processor.Option // for DWithin

	weighs, apportions bool // some aggregate needs each feature's size in the zone, or its part there
}

func (Summarize) testsPairs() bool { return true }

// Bind opens the two layers, and settles what is measured.
func (v Summarize) Bind(j *Job) (Input, error) {
	s := &summary{job: j, predicate: v.Predicate}
	var selected []int // the fields of the data that Select names, and that the zones do not have
	sides, err := j.openSides(Streamed, Streamed, func(zones, data *choice) error {
		selected = chooseData(zones, data)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if sides.right, s.grouper, err = v.bind(j, sides.right); err != nil {
		return nil, err
	}
	for _, at := range selected {
		if !s.grouper.parts.Has(at) {
			return nil, misuse.Errorf("a summary has the field %s of %s only through %s or %s",
				sides.right.Describe().Field(at).Name, s.grouper.name, wording.Option("polyq.By", "--by"), wording.Option("polyq.Aggregate", "--agg"))
		}
	}
	s.sides = sides
	s.zones, s.data = sides.left, sides.right
	s.zonesLeft = s.zones.Describe().rows >= s.data.Describe().rows && !s.test.given() // see summarize.go
	s.zoneSchema = s.shown(leftSide)
	if !s.zonesLeft {
		s.left, s.right = s.data, s.zones
		s.onlyNearLeft = true
	}
	if err := s.chooseMeasures(v.Aggregates); err != nil {
		return nil, err
	}
	if err := s.setReach(); err != nil {
		return nil, err
	}

	schema := *s.zoneSchema
	totals := totalFields(s.dimension, s.job.Unit, s.grouper.outputs())
	if name := repeatedName(totals); name != "" {
		return nil, errNameTaken(name)
	}
	if p := s.grouper.pivot; p != nil {
		totals = p.spreadFields(totals)
	}
	schema.Fields = beforeTotals(schema.Fields, s.grouper.writtenFields(), totals)
	s.fields = schema.Fields
	both := []Input{s.zones, s.data}
	return j.Result(Result{Schema: schema, CRS: s.crs, From: both, GeometryFrom: both[:1], KeepsDimension: true, Produce: s.produce}), nil
}

// chooseData lets the grouping use any field of the data, since Select is about what is written. It returns the selected
// fields that can be written only through the grouping.
func chooseData(zones, data *choice) []int {
	written := zones.projection()
	data.selects = false
	return slices.DeleteFunc(slices.Clone(data.columns), func(at int) bool { return written.has(data.from.Describe().Field(at).Name) })
}

// chooseMeasures settles what is measured, which goes by the lower dimension of the two layers.
func (s *summary) chooseMeasures(aggregates []aggregate.Request) (err error) {
	zones, data := s.zones.Describe(), s.data.Describe()
	if s.dimension, err = sharedDimension(zones, data); err != nil {
		return err
	}
	if s.dimension == geom.Points {
		s.job.warnOfUnusedUnits()
	}
	if s.gauge, err = s.sides.gauge(s.job, s.dimension); err != nil {
		return err
	}
	s.surface = s.gauge.Surface
	for _, request := range aggregates {
		if !request.Func.Weighted() {
			continue
		}
		ofData, err := data.measuredDimension(geom.Areas)
		if err == nil {
			err = request.CheckWeights(zones.Name, data.Name, s.dimension, ofData)
		}
		if err != nil {
			return err
		}
		s.weighs = true
		s.apportions = s.apportions || request.Func == aggregate.Apportion
	}
	return nil
}

// setReach sets the distance of DWithin, if there is one.
func (s *summary) setReach() (err error) {
	if s.job.Distance == nil {
		return nil
	}
	if s.reaching, err = s.reachBy(s.job); err != nil {
		return err
	}
	projected, ok := s.distances.Surface.(ground.Projected)
	if !ok || s.dimension == geom.Points {
		return nil
	}
	s.gauge = &s.distances
	s.surface = projected.Ellipsoid // sizes too are measured in the copies that are searched
	return nil
}

// SummaryFields returns those of the zones, those of By, and then the totals: the count, any sizes, and the aggregates.
func SummaryFields(zones, by []column.Field, dimension geom.Dimension, unit string, aggregates []column.Field) []column.Field {
	return beforeTotals(zones, by, totalFields(dimension, unit, aggregates))
}

func totalFields(dimension geom.Dimension, unit string, aggregates []column.Field) []column.Field {
	totals := []column.Field{countField}
	if dimension != geom.Points {
		totals = append(totals, sizeField(dimension, unit))
	}
	if dimension == geom.Areas {
		totals = append(totals, column.Field{Name: "share", Type: column.Float})
	}
	return append(totals, aggregates...)
}

// beforeTotals returns all fields of a summary. The totals keep their names.
func beforeTotals(zones, by, totals []column.Field) []column.Field {
	fields := mergeFields(totals, sideSuffixes, zones, by)
	return slices.Concat(fields[len(totals):], totals)
}
