package processor

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/raster"
)

// Where small features are joined with large ones, most lie well inside a candidate or well outside it, and their
// boxes show that. A left row that has yet to be loaded is therefore first tried as just its box. If that
// decides all its candidates, it is not loaded at all.

// joinByBox appends the results of a left row that is not loaded, and reports whether its box was enough for
// that. If not, it appends nothing.
func (j *job[T]) joinByBox(w *worker, row int, results []T) (_ []T, done bool) {
	if j.pointResult == nil || j.leftMayHavePoints() { // points have a quicker path
		return results, false
	}
	// Only a row that needs no check is sure to have a geometry before it is loaded.
	s := j.left.rows().unloaded(row)
	if s == nil || !s.trusted() {
		return results, false
	}
	if j.filterLeft != nil && !j.filterLeft(row) {
		return results, true
	}

	box := s.rows.boxes[row]
	start := len(results)
	var stats Stats
	var err error
	w.rows, err = search{rule: &j.rule, box: box}.candidates(j.right, w.rows)
	done = err == nil
	if done {
		err = w.eachNear(j.right, w.rows, j.filter, &j.rule, box, func(right int) bool {
			v := w.right.holdsBox(box, &stats)
			if v == yes {
				results = append(results, j.pointResult(Pair{row, right}))
			}
			done = v != maybe
			return done
		})
	}
	if !done || err != nil { // joinRow will report the error
		return results[:start], false
	}
	w.stats.Add(&stats)
	if j.afterRow != nil {
		results = j.afterRow(w, row, results, start)
	}
	return results, true
}

// holdsBox says yes only if the box lies in the object's interior, and no only if they share no point.
func (o *object) holdsBox(box geom.Box, stats *Stats) verdict {
	if r := o.raster(); r != nil {
		if facts := r.Window(box); !facts.Has(raster.Unsure) && !facts.Has(raster.Overlap|raster.FirstOut) {
			stats.count(byRaster)
			return sure(facts.Has(raster.Overlap))
		}
	}
	if o.Meets(box) {
		return maybe
	}
	o.chargeTest()
	stats.count(o.exactFilter())
	return no
}
