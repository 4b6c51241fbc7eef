package main

// The verb summarize, whose results are zones with their totals.

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/cluster/internal/fileio"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/source"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

func init() {
	register.Function1x2(underZone)
	register.Function4x1(rowsOfZone)
}

// summaryFlags is the flags that only summarize has.
type summaryFlags struct {
	by, aggregates []string
	unit           string
}

var summaryFlagNames = []string{"by", "agg", "units"}

func (f *summaryFlags) define() {
	flag.Func("by", "", func(fields string) error {
		f.by = append(f.by, fields)
		return nil
	})
	flag.Func("agg", "", func(list string) error {
		f.aggregates = append(f.aggregates, list)
		return nil
	})
	flag.StringVar(&f.unit, "units", "", "")
}

func checkSummarize(j *job) error {
	switch {
	case j.pairs:
		return errors.New("--pairs does not go with summarize")
	case j.has("units") && !slices.Contains(units.Names(), j.summary.unit):
		return misuse.Unknown("unit", j.summary.unit, units.Names())
	}
	for _, list := range j.summary.aggregates {
		if _, err := aggregate.Parse(list); err != nil {
			return err
		}
	}
	return j.checkOptions()
}

func (j *job) summaryOptions() bothOptions {
	f := &j.summary
	predicate, unit := processor.Predicate(j.predicate), polyq.Unit(f.unit)
	o := j.measuringOptions()
	o.addIf(j.has("by"), cluster.By(f.by...), polyq.By(f.by...))
	o.addIf(j.has("agg"), cluster.Aggregate(f.aggregates...), polyq.Aggregate(f.aggregates...))
	o.addIf(j.has("predicate"), cluster.Predicate(predicate), polyq.Predicate(predicate))
	o.addIf(j.has("units"), cluster.Units(unit), polyq.Units(unit))
	return o
}

func expandSummarize(ctx context.Context, j *job, s beam.Scope, zoneInput, dataInput source.Input) (fileio.Results, error) {
	o := j.summaryOptions()
	system, err := rehearse(ctx, polyq.Summarize(layerOfExtent(zoneInput), layerOfExtent(dataInput), o.one...))
	if err != nil {
		return fileio.Results{}, err
	}
	zones := fileio.Read(s.Scope("Zones"), zoneInput, fileio.KeepEverything)
	data := beam.DropKey(s, fileio.Read(s.Scope("Data"), dataInput, fileio.KeepEverything).Rows)
	if dataInput.Lopsided() { // or the one that reads would do the next steps too
		data = beam.Reshuffle(s, data)
	}
	totals, warnings, grouper, err := cluster.SummarizeRows(s, zones.Features, data, dataInput.Layout.Fields, o.in(system)...)
	if err != nil {
		return fileio.Results{}, err
	}
	schema := zoneInput.Layout.Schema
	schema.Fields, _ = grouper.Fields(schema.Fields, min(zoneInput.Tally.Extent.Measured(), dataInput.Tally.Extent.Measured()))
	rows := beam.ParDo(s, rowsOfZone, beam.CoGroupByKey(s, zones.Rows, beam.ParDo(s, underZone, totals)))
	return fileio.Results{Rows: rows, Schema: schema, CRS: system, Warnings: warnings}, nil
}

func underZone(totals row.Row) (int, row.Row) { return totals.Number, totals }

// rowsOfZone gives each of a zone's totals the zone's geometry, id and values.
func rowsOfZone(number int, zones, totals func(*row.Row) bool, emit func(row.Row)) error {
	var zone row.Row
	if !zones(&zone) {
		return fmt.Errorf("the attributes of zone %d did not reach its totals", number)
	}
	for r := (row.Row{}); totals(&r); {
		emit(row.Row{Key: r.Key, Geometry: zone.Geometry, Z: zone.Z, M: zone.M, Values: slices.Concat(zone.Values, r.Values), ID: zone.ID})
	}
	return nil
}
