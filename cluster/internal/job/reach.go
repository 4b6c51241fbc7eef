package job

// The distance of dwithin is measured where one machine would measure it: on the map, or on the ellipsoid.
//
// On the ellipsoid, the job works in longitude and latitude from the plan on, so projected features are first taken
// there. Places may then be neighbours across the 180th meridian, or the same under longitudes that differ by whole
// turns. The processor knows of that, and parts do not, so every feature goes whole. All that the partitions need is
// that the windows of two partners meet.

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

// reach is how far apart the two of a pair may be. The zero value is that of any question but dwithin.
type reach struct {
	distances *units.Gauge
	limit     float64           // in the processor's units
	globe     *ground.Ellipsoid // nil on the map

	// If features must be taken to longitude and latitude.
	inverse  crs.Func
	from, to crs.System
}

func newReach(q *Question, p *Plan) (r reach, err error) {
	if q.predicate() != processor.DWithin {
		return r, nil
	}
	if r.distances, err = q.gauge(p, geom.Lines); err != nil {
		return r, err
	}
	switch surface := r.distances.Surface.(type) {
	case ground.Ellipsoid:
		r.globe = &surface
	case ground.Projected:
		r.globe = &surface.Ellipsoid
		r.inverse = surface.Inverse
		r.from = units.Parse(r.distances.CRS)
		r.to = crs.Parse("EPSG:4326") // only its unit matters
	}
	r.limit, err = r.distances.Distance(units.Distance{Value: q.distance(), InMetres: q.InMetres})
	return r, err
}

// options returns those that give the processor the reach.
func (r *reach) options() []processor.Option {
	switch {
	case r.distances == nil:
		return nil
	case r.globe == nil:
		return []processor.Option{processor.Distance(r.limit)}
	}
	return []processor.Option{processor.Distance(r.limit), processor.OnGround(*r.globe)}
}

// window returns where a feature with this box must be, for it to meet the window of every partner.
func (r *reach) window(box geom.Box, side Side) geom.Box {
	grows := side == Left && r.distances != nil
	switch {
	case r.globe != nil && grows:
		return inOneTurn(r.globe.Grow(box, r.limit))
	case r.globe != nil:
		return inOneTurn(box)
	case grows:
		return box.Grow(r.limit)
	}
	return box
}

// inOneTurn returns a box between the longitudes -180 and 180 that holds all the places of another.
func inOneTurn(box geom.Box) geom.Box {
	box = ground.Shifted(box, -360*math.Floor((box.MinX+180)/360))
	if box.MinX <= -180 || box.MaxX >= 180 {
		box.MinX, box.MaxX = -180, 180
	}
	return box
}

// placeSample moves a sample to where the windows of its features will be. It drops the points that have no place.
func (r *reach) placeSample(sample []geom.Point) (placed []geom.Point) {
	if r.globe == nil {
		return sample
	}
	for _, p := range sample {
		if r.inverse != nil {
			lonLat, err := r.inverse(p.Orb())
			if err != nil {
				continue
			}
			p = geom.PointOf(lonLat)
		}
		placed = append(placed, geom.Point{X: math.Remainder(p.X, 360), Y: p.Y})
	}
	return placed
}

// Place returns an admitted feature in the coordinates that the job works in.
func (w *Worker) Place(it Item, side Side) (_ Item, err error) {
	switch {
	case w.globe == nil || it.Geometry == nil:
	case w.inverse == nil:
		err = ground.CheckBox(it.box())
	default:
		it.Geometry, err = w.inLonLat(it.Geometry)
	}
	if err != nil {
		return it, w.rowError(side, it.Row, err)
	}
	return it, nil
}

// inLonLat returns a valid copy of a projected geometry, or nil if nothing is left of it.
func (r *reach) inLonLat(g orb.Geometry) (orb.Geometry, error) {
	g, err := crs.Reproject(g, r.from, r.to, r.inverse)
	if err != nil {
		return nil, err
	}
	repaired, err := processor.New([]orb.Geometry{g}, processor.Workers(1))
	if err != nil {
		return nil, err
	}
	if _, some := repaired.Bound(); !some {
		return nil, nil
	}
	return repaired.Geometry(0)
}
