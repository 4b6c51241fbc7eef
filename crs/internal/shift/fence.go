package shift

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/polyq/polyq/crs/internal/definition"
	"github.com/polyq/polyq/crs/internal/epsg"
)

// A shift was fitted to its area, and its error grows away from there: slowly over the border and out to sea, and to
// hundreds of metres on another continent. So a point is refused beyond a margin round the area, unless a route that is
// meant for that place agrees.

// margin is in degrees of arc, and is 330 km.
const margin = 3

// A fence says where a route serves.
type fence struct {
	own    track
	rivals func() []track // the routes of as many legs between the same frames
	err    error
}

// A track is a route that is ready for points.
type track struct {
	Shift
	areas []epsg.Area // with their margins
}

// newFence returns nil for a route that moves nothing.
func newFence(r route, title string) *fence {
	if r.sum(leg.moves) == 0 {
		return nil
	}
	rivals := func() (tracks []track) {
		for _, rival := range routesOf(len(r.legs), r.legs[0].from, r.legs[len(r.legs)-1].to, nil) {
			tracks = append(tracks, rival.track())
		}
		return tracks
	}
	err := fmt.Errorf("far outside the area of %s, so it needs a transformation by itself, or WKT with a TOWGS84", title)
	return &fence{own: r.track(), rivals: sync.OnceValue(rivals), err: err}
}

func (r route) track() track {
	t := track{Shift: Shift{Accuracy: r.accuracy}}
	for _, l := range r.legs {
		t.add(l.helmert())
		if l.moves() != 0 {
			t.areas = append(t.areas, l.Area.Pad(margin))
		}
	}
	return t
}

func (t *track) holds(lon, lat float64) bool {
	return !slices.ContainsFunc(t.areas, func(a epsg.Area) bool { return !a.Contains(lon/definition.Degree, lat/definition.Degree) })
}

// agrees reports whether two tracks put a point in the same place, as far as their accuracies tell.
func (t *track) agrees(other *track, lon, lat float64) bool {
	const (
		earthRadius = 6371e3 // metres
		deviations  = 2      // an accuracy is a typical error, not the greatest
	)
	x, y := t.Apply(lon, lat)
	otherX, otherY := other.Apply(lon, lat)
	apart := earthRadius * math.Hypot(math.Remainder(x-otherX, 2*math.Pi)*math.Cos(lat), y-otherY)
	stated := t.Accuracy + other.Accuracy
	return !math.IsInf(stated, 1) && apart <= deviations*stated
}

// Check returns an error if the shift does not serve at a point, which is in radians from Greenwich.
func (s *Shift) Check(lon, lat float64) error {
	f := s.fence
	if f == nil || f.own.holds(lon, lat) {
		return nil
	}
	rivals := f.rivals()
	for i := range rivals {
		if rivals[i].holds(lon, lat) && f.own.agrees(&rivals[i], lon, lat) {
			return nil
		}
	}
	return f.err
}
