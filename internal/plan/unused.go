package plan

// An option that changes nothing, or an input that gives a job nothing to work on, leaves an answer that is right but may
// be taken for another. This file has the warnings of those.

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// warnOfUnusedUnits is for a job that writes no size and no distance. The warning waits for the end of the run, in which an
// expression may yet measure.
func (j *Job) warnOfUnusedUnits() { j.writesNoSize = true }

// reportUnusedUnits warns of a job's options for measuring, unless some job of the run has the same and uses them.
func (j *Job) reportUnusedUnits() {
	var unitIsUsed, geodesicIsUsed bool
	for _, other := range j.jobs {
		measures := other.measures || !other.writesNoSize && !other.layer.passesOn()
		unitIsUsed = unitIsUsed || measures && other.Unit == j.Unit
		unitIsUsed = unitIsUsed || other.stats.MovedInMetres // the command reports that area in the unit
		geodesicIsUsed = geodesicIsUsed || other.Geodesic && (measures || other.Distance != nil || other.MinWidth != nil)
	}
	if j.Unit != "" && !unitIsUsed {
		j.warnOfCRS(wording.Option("polyq.Units", "--units") + " is not used, since this job writes no area, length or distance; " +
			"fields of the input stay as they are, and a distance that is given takes its own unit")
	}
	if j.Geodesic && !geodesicIsUsed {
		j.warnOfCRS(wording.Option("polyq.Geodesic", "--geodesic") + " is not used, since this job measures nothing")
	}
}

// warnOfNoGeometry warns if an input has rows and no geometry, given how many the job has read, and their extent.
func (j *Job) warnOfNoGeometry(s *Schema, rows int, extent geom.Box) {
	if s.Tabular || !extent.Empty() || !s.extent.Empty() && rows == 0 {
		return
	}
	bare := rows > 0
	if !bare && s.indexed && s.rows > 0 { // the file's index gives no row that lacks a geometry
		highest, err := s.dimension(nil, geom.Points)
		bare = err == nil && highest == geom.Nothing
	}
	if bare {
		j.layer.log.add(NoGeometry(s.Name))
	}
}

// NoGeometry returns the warning of a job's input whose geometries are all missing.
func NoGeometry(name string) loaders.Warning {
	return loaders.Warning{Kind: loaders.WarnGeometry, Path: name, Message: "no row has a geometry", Row: noRow, Count: 1}
}

// Overrules reports whether a layer's own system is another than the one that is assumed for layers without any.
func Overrules(own, assumed loaders.CRS) bool {
	if assumed == "" || own == assumed {
		return false
	}
	same, _ := crs.Compare(units.Parse(own), units.Parse(assumed))
	return !same
}

// UnusedSystem returns the warning of a layer whose own system overrules the assumed one.
func UnusedSystem(name string, own loaders.CRS) loaders.Warning {
	message := fmt.Sprintf("it names its own system, %s, so %s is not used; to transform it, use %s",
		own.Name(), wording.Option("polyq.AssumeCRS", "--assume-crs"), wording.Option("polyq.CRS", "--crs"))
	return loaders.Warning{Kind: loaders.WarnCRS, Path: name, Message: message, Row: noRow, Count: 1}
}

// unusedSystems returns the warnings of the sources that overrule their assumed system, unless another source takes that.
func (l *Layer) unusedSystems() (warnings []loaders.Warning) {
	for _, source := range l.lineage {
		own := source.overruling.Load()
		takes := func(other *Layer) bool {
			return other.options.AssumedCRS == source.options.AssumedCRS && other.overruling.Load() == nil
		}
		if own != nil && !slices.ContainsFunc(l.lineage, takes) {
			warnings = append(warnings, UnusedSystem(source.Name(), *own))
		}
	}
	return warnings
}

// coordinateWatch passes on the rows that are to be transformed. It warns if two of the fields that are read repeat the
// coordinates of every point, as those of a CSV file do, since they will stay in the old system.
type coordinateWatch struct {
	Node
	job *Job
}

func (w coordinateWatch) Batches(need Need) Stream {
	schema := w.Describe()
	var numbers []int
	for i, field := range schema.Fields {
		if need.Has(i) && (field.Plain().Type == column.Int || field.Plain().Type == column.Float) {
			numbers = append(numbers, i)
		}
	}
	return produced(func(emit func(*column.Batch) error) error {
		xs, ys := slices.Clone(numbers), slices.Clone(numbers) // the fields that may yet hold each coordinate
		hasPoints := false
		err := each(w.Node.Batches(need), func(b *column.Batch) error {
			for row := 0; row < b.Len && len(xs) > 0 && len(ys) > 0; row++ {
				if xy := b.Geometry.At(row).XY; len(xy) > 0 {
					hasPoints = true
					xs = fieldsHolding(xy[0][0], xs, b, row)
					ys = fieldsHolding(xy[0][1], ys, b, row)
				}
			}
			return emit(b)
		})
		if err == nil && hasPoints && len(xs) > 0 && len(ys) > 0 && xs[0] != ys[len(ys)-1] {
			message := fmt.Sprintf("only the geometry is transformed; the fields %s and %s keep the coordinates in %s",
				schema.Fields[xs[0]].Name, schema.Fields[ys[len(ys)-1]].Name, schema.CRS.Name())
			w.job.layer.log.add(loaders.Warning{Kind: loaders.WarnAttribute, Path: schema.Name, Message: message, Row: noRow, Count: 1})
		}
		return err
	})
}

// fieldsHolding keeps those of some fields that have a number in a row.
func fieldsHolding(number float64, fields []int, b *column.Batch, row int) []int {
	return slices.DeleteFunc(fields, func(field int) bool {
		v := b.Columns[field].Value(row)
		return v.Float+float64(v.Int) != number
	})
}
