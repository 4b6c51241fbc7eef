package main

// The verb summarize, whose results are zones with their totals.

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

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
	geodesic       bool
}

var summaryFlagNames = []string{"by", "agg", "units", "geodesic"}

func (f *summaryFlags) define() {
	flag.Func("by", "", func(fields string) error {
		f.by = append(f.by, strings.Split(fields, ",")...)
		return nil
	})
	flag.Func("agg", "", func(list string) error {
		f.aggregates = append(f.aggregates, list)
		return nil
	})
	flag.StringVar(&f.unit, "units", "", "")
	flag.BoolVar(&f.geodesic, "geodesic", false, "")
}

func checkSummarize(j *job) error {
	switch {
	case j.pairs:
		return errors.New("--pairs does not go with summarize")
	case j.has("distance") && j.summary.geodesic:
		return errors.New("--geodesic does not go with --distance, which a cluster measures on the map")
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

// summaryOptions returns the flags as options for a cluster, and for one machine.
func (j *job) summaryOptions() (many []cluster.Option, one []polyq.Option) {
	f := &j.summary
	many = append(j.options(), cluster.By(f.by...), cluster.Aggregate(f.aggregates...))
	one = append(j.rehearsalOptions(), polyq.By(f.by...), polyq.Aggregate(f.aggregates...))
	if j.has("predicate") {
		many = append(many, cluster.Predicate(processor.Predicate(j.predicate)))
		one = append(one, polyq.Predicate(processor.Predicate(j.predicate)))
	}
	if j.has("units") {
		many = append(many, cluster.Units(polyq.Unit(f.unit)))
		one = append(one, polyq.Units(polyq.Unit(f.unit)))
	}
	if f.geodesic {
		many = append(many, cluster.Geodesic())
		one = append(one, polyq.Geodesic())
	}
	return many, one
}

func expandSummarize(ctx context.Context, j *job, s beam.Scope, zoneInput, dataInput source.Input) (fileio.Results, error) {
	many, one := j.summaryOptions()
	system, err := rehearse(ctx, polyq.Summarize(layerOfExtent(zoneInput), layerOfExtent(dataInput), one...))
	if err != nil {
		return fileio.Results{}, err
	}
	zones := fileio.Read(s.Scope("Zones"), zoneInput, fileio.KeepEverything)
	data := beam.DropKey(s, fileio.Read(s.Scope("Data"), dataInput, fileio.KeepEverything).Rows)
	if dataInput.Lopsided() { // or the one that reads would do the next steps too
		data = beam.Reshuffle(s, data)
	}
	totals, grouper, err := cluster.SummarizeRows(s, zones.Features, data, dataInput.Layout.Fields, system, many...)
	if err != nil {
		return fileio.Results{}, err
	}
	schema := zoneInput.Layout.Schema
	schema.Fields, _ = grouper.Fields(schema.Fields, min(zoneInput.Tally.Extent.Measured(), dataInput.Tally.Extent.Measured()))
	rows := beam.ParDo(s, rowsOfZone, beam.CoGroupByKey(s, zones.Rows, beam.ParDo(s, underZone, totals)))
	return fileio.Results{Rows: rows, Schema: schema, CRS: system}, nil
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
