package polyq

import (
	"context"

	"github.com/paulmach/orb"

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

// Info goes through the layer, and sums it up. It takes the option [Progress].
func (l *Layer) Info(ctx context.Context, options ...Option) (Info, error) {
	r, _, err := l.beginRun(ctx, "Info", callRun, options)
	if err != nil {
		return Info{}, err
	}
	defer r.end()
	in, err := r.open(l, streamed)
	if err != nil {
		return Info{}, err
	}
	in.keepsCollections = true
	sum := inventory.Inventory{Types: map[string]int{}}
	for b, err := range in.batches() {
		if err != nil {
			return Info{}, err
		}
		if err := b.addTo(&sum); err != nil {
			return Info{}, err
		}
		r.progress(b.end(), max(b.end(), in.rows))
	}
	r.stats.Features = sum.Features
	if sum.Area > 0 || sum.Length > 0 {
		r.warnOfDegrees(in.all.CRS, "area and length are")
	}

	info := Info{
		Schema: in.schema(), Features: sum.Features, Vertices: sum.Vertices, Types: sum.Types,
		Invalid: in.flaws.invalid, Area: sum.Area, Length: sum.Length,
	}
	if b := sum.Bounds; b != nil {
		info.Bound = &orb.Bound{Min: orb.Point{b[0], b[1]}, Max: orb.Point{b[2], b[3]}}
	}
	return info, nil
}

func (b *batch) addTo(sum *inventory.Inventory) error {
	for row := range b.each {
		used, err := b.geometry(row)
		if err != nil {
			return err
		}
		given := used
		if b.repaired(row) {
			given = b.table.Geometries[row]
		}
		sum.Add(given, used)
	}
	return nil
}
