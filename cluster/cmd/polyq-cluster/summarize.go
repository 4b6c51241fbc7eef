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
	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func init() {
	register.Function2x1(recordOfRow)
	register.Function1x2(underZone)
	register.Function4x1(rowsOfZone)
	register.Iter1[cluster.Summary]()
	register.Emitter1[row.Row]()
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
	case j.has("distance") != (processor.Predicate(j.predicate) == processor.DWithin):
		return errors.New("--predicate dwithin and --distance go together")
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
	return j.checkOptions(processor.Predicate(j.predicate))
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

func expandSummarize(ctx context.Context, j *job, s beam.Scope, zoneInput, dataInput source.Input) (fileio.Results, loaders.Schema, error) {
	many, one := j.summaryOptions()
	schema, err := rehearse(ctx, polyq.Summarize(layerOfExtent(zoneInput), layerOfExtent(dataInput), one...))
	if err != nil {
		return fileio.Results{}, schema, err
	}
	zones := fileio.Read(s.Scope("Zones"), zoneInput, fileio.KeepEverything)
	records := beam.ParDo(s, recordOfRow, fileio.Read(s.Scope("Data"), dataInput, fileio.KeepEverything).Rows)
	if dataInput.Lopsided() { // or the one that reads would do the next steps too
		records = beam.Reshuffle(s, records)
	}
	summaries, err := cluster.Summarize(s, zones.Features, records, loaders.Schema{Fields: dataInput.Schema().Fields, CRS: schema.CRS}, many...)
	if err != nil {
		return fileio.Results{}, schema, err
	}
	rows := beam.ParDo(s, rowsOfZone, beam.CoGroupByKey(s, zones.Rows, beam.ParDo(s, underZone, summaries)))
	return fileio.Results{Rows: rows}, schema, nil
}

func recordOfRow(_ int, r row.Row) cluster.Record {
	return cluster.Record{Row: r.Number, Geometry: r.Geometry, Values: r.Values}
}

func underZone(s cluster.Summary) (int, cluster.Summary) { return s.Zone, s }

// rowsOfZone gives each summary of a zone the zone's geometry, id and values.
func rowsOfZone(number int, zones func(*row.Row) bool, summaries func(*cluster.Summary) bool, emit func(row.Row)) error {
	var zone row.Row
	if !zones(&zone) {
		return fmt.Errorf("the attributes of zone %d did not reach its totals", number)
	}
	for s := (cluster.Summary{}); summaries(&s); {
		totals := []any{int64(s.Count)}
		switch s.Dimension {
		case geom.Areas:
			totals = append(totals, s.Size, s.Share)
		case geom.Lines:
			totals = append(totals, s.Size)
		}
		result := zone
		result.Rank = s.Rank
		result.Values = slices.Concat(zone.Values, s.Class, totals, s.Aggregates)
		emit(result)
	}
	return nil
}
