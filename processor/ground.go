package processor

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/slant"
)

// OnGround makes the sizes of [Measure], the width of [MinWidth], and the distances of [DWithin], [Layer.Nearest] and
// [JoinNearest] those on the ground, in metres. For distances, the coordinates must be degrees. It is an engine part,
// for the root package: programs use polyq.Units.
func OnGround(surface ground.Surface) Option {
	return func(s settings) settings {
		s.surface = surface
		s.given |= optOnGround
		return s
	}
}

// measureOnGround returns the size of what the worker's objects share, which is inner if that is not nil.
func (w *worker) measureOnGround(inner *object) float64 {
	dimension := min(w.left.Dimension(), w.right.Dimension())
	if dimension <= geom.Points {
		return w.cutter.Measure(&w.left.Shape, &w.right.Shape)
	}
	var piece orb.Geometry
	if inner != nil {
		piece = w.cutter.Subtract(&inner.Shape, nil)
	} else {
		piece = w.cutter.Intersect(&w.left.Shape, &w.right.Shape)
	}
	size, err := sizeOnGround(w.cutter.Ground, piece, dimension)
	w.err = cmp.Or(w.err, err)
	return size
}

// sizeOnGround returns the length of lines, or the area of polygons.
func sizeOnGround(surface ground.Surface, g orb.Geometry, dimension geom.Dimension) (float64, error) {
	if dimension == geom.Lines {
		return ground.Length(surface, g)
	}
	return ground.Area(surface, g)
}

// globe returns the ellipsoid that distances are measured on, or nil for the plane.
func (s *settings) globe() (*ground.Ellipsoid, error) {
	switch surface := s.surface.(type) {
	case nil:
		return nil, nil
	case ground.Ellipsoid:
		return &surface, nil
	}
	return nil, misuse.Errorf("distances on the ground need coordinates in degrees")
}

// wraps reports whether a window may reach into a box by way of the 180th meridian, or of other longitudes for the
// same places. That the two do not meet then shows nothing.
func (r *rule) wraps(window, other geom.Box) bool {
	return r.globe != nil && ground.Wraps(window, other)
}

// mapReach returns how far the search reaches in the units of the coordinates.
func (s *search) mapReach() float64 {
	if s.globe == nil {
		return s.reach
	}
	return math.Hypot(s.globe.Reach(s.box, s.reach))
}

// gap returns a lower bound of the distance between two bounds, in the units of the reach.
func (r *rule) gap(a, b *slant.Bound) float64 {
	if r.globe == nil {
		return a.Gap(b)
	}
	least, greatest := a.Box()
	ruler := r.globe.Ruler(geom.Point(least).Box().Union(geom.Point(greatest).Box()))
	return ruler.SlantGap(a, b, r.reach)
}

// addWrapped adds to the sorted candidates of a search on the ground those that lie whole turns of longitude away.
func (s search) addWrapped(store rowStore, rows []int) (_ []int, err error) {
	window := s.window(s.box)
	direct := len(rows)
	for _, shift := range ground.Shifts(window, store.cover()) {
		if rows, err = store.search(rows, s.boxes, ground.Shifted(window, shift)); err != nil {
			return nil, err
		}
	}
	if len(rows) == direct {
		return rows, nil
	}
	slices.Sort(rows)
	return slices.Compact(rows), nil
}
