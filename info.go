package polyq

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/loaders"
)

// Info sums up a layer.
type Info struct {
	_ struct{} // so that fields can be added

	loaders.Schema
	Features, Vertices int
	Types              map[string]int // features by GeoJSON type, or "null"
	Invalid            int            // features that were repaired or skipped; under Trust, none is checked
	// These are measured after repair. Length is that of the lines. Bound is nil without any geometry.
	Area, Length float64
	Bound        *orb.Bound
}

// Info goes through the layer, and sums it up. It takes the options [Units], [Geodesic] and [Progress].
func (l *Layer) Info(ctx context.Context, options ...Option) (Info, error) {
	r, s, err := l.beginRun(ctx, "Info", callInfo, options)
	if err != nil {
		return Info{}, err
	}
	defer r.end()
	in, err := r.open(l, streamed)
	if err != nil {
		return Info{}, err
	}
	g, err := newGauge(&s, in.name, in.all.CRS, nil)
	if err != nil {
		return Info{}, err
	}
	sum := inventory.Inventory{Types: map[string]int{}, Ground: g.surface}
	invalid := 0
	for b, err := range in.batches() {
		if err != nil {
			return Info{}, err
		}
		if err := b.addTo(&sum, in.name); err != nil {
			return Info{}, err
		}
		if b.hasRepairs {
			invalid += len(b.matchedFlaws())
		}
		r.progress(b.end(), max(b.end(), in.rows))
	}
	r.stats.Features = sum.Features
	info := Info{
		Schema: in.schema(), Features: sum.Features, Vertices: sum.Vertices, Types: sum.Types, Invalid: invalid,
		Area: g.output(sum.Area, geom.Areas), Length: g.output(sum.Length, geom.Lines), Bound: sum.Bound,
	}
	if sum.Area > 0 {
		r.warnOfMeasures(g, "area and length are", geom.Areas, geom.BoxOf(*info.Bound))
	} else if sum.Length > 0 {
		r.warnOfMeasures(g, "area and length are", geom.Lines, geom.BoxOf(*info.Bound))
	}
	return info, nil
}

func (b *batch) addTo(sum *inventory.Inventory, name string) error {
	for row := range b.each {
		used, err := b.geometry(row)
		if err != nil {
			return err
		}
		given := used
		if b.repaired(row) {
			given = b.table.Geometries[row]
		}
		if err := sum.Add(given, used); err != nil {
			return &loaders.Error{Path: name, Row: b.table.Offset + row, Err: err}
		}
	}
	return nil
}
