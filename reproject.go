package polyq

// Reprojection stands between a layer's contents and its index, as a stream of tables. A table keeps all its
// rows, so that they keep their numbers, but only the geometries that meet the conditions are transformed: the
// others may lie where the new system has no coordinates.

import (
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/flaws"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
)

// applySystem carries out a layer's options AssumeCRS, CRS and Transform.
func (in *input) applySystem(l *Layer) error {
	unnamed := in.all.CRS == "" || in.all.CRS == loaders.AssumedWGS84
	if unnamed && l.assumedCRS != "" {
		in.relabel(l.assumedCRS)
	}
	if l.targetCRS == "" || l.targetCRS == in.all.CRS && l.transform == nil {
		return nil
	}
	if l.source == nil { // a Filter's geometries are now its own, and so it keeps their index
		in.layer = l
		in.own = len(in.conditions)
	}
	p := &reprojection{in: in, from: parseCRS(in.all.CRS), to: parseCRS(l.targetCRS), point: l.transform}
	if p.point == nil {
		same, _ := crs.Compare(p.from, p.to)
		if same {
			in.relabel(l.targetCRS)
			return nil
		}
		if p.from.Unit() == 0 {
			return units.UnknownSystemError(in.name, in.all.CRS, "transform it")
		}
		if _, err := crs.NewTransformation(p.from, p.to, orb.Bound{}); err != nil { // before any output is begun
			return fmt.Errorf("%s: %w", in.name, err)
		}
	}
	p.repairs = in.policy != Trust || in.fromJob
	p.workers = workerCount(l.workers)
	in.replaceTables(l.targetCRS, p.table)
	in.reprojected = true
	before := in.warnings
	in.warnings = func() []loaders.Warning { return append(before(), p.warnings()...) }
	return nil
}

// relabel says that the input's coordinates, as they are, are in a system.
func (in *input) relabel(system loaders.CRS) {
	switch {
	case in.table != nil:
		table := *in.table
		table.CRS = system
		in.table = &table
	case in.stream != nil:
		in.replaceTables(system, func(*loaders.Table) error { return nil })
	}
	in.all.CRS = system
}

// replaceTables makes the input a stream of its tables in another system. Change is given a shallow copy of each.
func (in *input) replaceTables(system loaders.CRS, change func(*loaders.Table) error) {
	tables := in.tables()
	in.table = nil
	in.file = nil
	in.all.CRS = system
	in.stream = func(yield func(*loaders.Table, error) bool) {
		for table, err := range tables {
			if err == nil {
				table = new(*table)
				table.CRS = system
				err = change(table)
			}
			if !yield(table, err) {
				return
			}
		}
	}
}

// tables yields the contents in tables, and at least one.
func (c contents) tables() iter.Seq2[*loaders.Table, error] {
	if c.stream != nil {
		return c.stream
	}
	if c.table != nil {
		return func(yield func(*loaders.Table, error) bool) { yield(c.table, nil) }
	}
	all := &batch{&indexedRows{index: c.file.Layer, file: c.file, table: new(loaders.Table)}, allPlaces(c.all.Fields)}
	copied := result{schema: c.all, each: func(emit emitter) error {
		emitRow := all.emitRows(emit)
		for row := range all.each {
			if err := emitRow(row); err != nil {
				return err
			}
		}
		return nil
	}}
	return copied.tables
}

// reprojection transforms the tables of one input.
type reprojection struct {
	in       *input
	from, to crs.System
	point    crs.Func // nil until there is a geometry to choose the datum shift by
	repairs  bool
	workers  int

	shiftWarning  string
	jumps         flaws.Jumps // of the meridian, which no longer show once their edges are divided
	repaired      int
	firstRepaired int
}

func (p *reprojection) table(t *loaders.Table) error {
	defer addTime(&p.in.run.stats.Read, time.Now())
	rows, err := (&indexedRows{table: t}).meeting(p.in.conditions)
	if err != nil {
		return err
	}
	if p.point == nil {
		if err := p.chooseShift(rows); err != nil {
			return fmt.Errorf("%s: %w", p.in.name, err)
		}
	}
	if p.from.Geographic() && p.in.policy != Trust {
		p.jumps.Add(rows.findJumps())
	}
	given := t.Geometries
	t.Geometries = make([]orb.Geometry, len(given))
	repaired := make([]bool, len(given))
	err = parallel.EachRow(p.workers, len(given), func(row int) (err error) {
		if !rows.has(row) {
			return nil
		}
		if t.Geometries[row], repaired[row], err = p.geometry(given[row]); err != nil {
			err = fmt.Errorf("%w; choose another system, or leave such rows out with polyq.Where", err)
			return &loaders.Error{Path: p.in.name, Row: t.Offset + row, Err: err}
		}
		return p.in.run.ctx.Err()
	})
	for row, was := range repaired {
		if !was {
			continue
		}
		if p.repaired == 0 {
			p.firstRepaired = t.Offset + row
		}
		p.repaired++
	}
	return err
}

// chooseShift picks the datum shift by the extent of the wanted rows, if they have one.
func (p *reprojection) chooseShift(rows *indexedRows) error {
	extent := geom.EmptyBox()
	for row, g := range rows.table.Geometries {
		if rows.has(row) && inventory.Vertices(g) > 0 {
			if box := geom.BoxOf(g.Bound()); box.Finite() {
				extent = extent.Union(box)
			}
		}
	}
	if extent.Empty() {
		return nil
	}
	transformation, err := crs.NewTransformation(p.from, p.to, extent.Orb())
	if err != nil {
		return err
	}
	p.point = transformation.Point
	p.shiftWarning = transformation.Warning
	p.shareShift()
	return nil
}

// shareShift gives the input the datum shift of an earlier one of the run that goes between the same systems.
// With shifts of their own, a border that the two share would open by metres.
func (p *reprojection) shareShift() {
	chosen := p.in.run.reprojections
	for _, earlier := range *chosen {
		sameSource, _ := crs.Compare(p.from, earlier.from)
		sameTarget, _ := crs.Compare(p.to, earlier.to)
		if !sameSource || !sameTarget {
			continue
		}
		if p.shiftWarning != earlier.shiftWarning {
			p.shiftWarning = "it gets the datum shift that suits " + earlier.in.name + ", so that their borders agree, and not its own best one"
		}
		p.point = earlier.point
		return
	}
	*chosen = append(*chosen, p)
}

// geometry transforms g, and repairs it if that has made it invalid. One that was invalid before is left to the
// layer's policy.
func (p *reprojection) geometry(g orb.Geometry) (moved orb.Geometry, repaired bool, err error) {
	if p.point == nil || inventory.Vertices(g) == 0 {
		return g, false, nil
	}
	moved, err = crs.Reproject(g, p.from, p.to, p.point)
	if err != nil {
		if flaw, ok := errors.AsType[*geom.Flaw](geom.Validate(g)); ok && flaw.Reason == geom.NotFinite {
			return g, false, nil
		}
		return nil, false, err
	}
	if _, point := g.(orb.Point); point || !p.repairs || geom.Validate(moved) == nil || geom.Validate(g) != nil {
		return moved, false, nil
	}
	moved, err = overlay.Repair(moved)
	return moved, true, err
}

func (p *reprojection) warnings() (warnings []loaders.Warning) {
	if p.shiftWarning != "" {
		warnings = append(warnings, loaders.Warning{Kind: loaders.WarnCRS, Path: p.in.name, Message: p.shiftWarning, Row: -1, Count: 1})
	}
	if p.repaired > 0 {
		const message = "reprojection made a geometry invalid, and it was repaired"
		warnings = append(warnings, loaders.Warning{Kind: loaders.WarnGeometry, Path: p.in.name, Message: message, Row: p.firstRepaired, Count: p.repaired})
	}
	return append(warnings, p.jumps.Warnings(p.in.name)...)
}
