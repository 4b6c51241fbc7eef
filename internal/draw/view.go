package draw

// A map shows all of its layers, or what a window cuts out of them. In longitude and latitude the view may lie
// across the 180th meridian. Its longitudes then run on past 180, and what lies beyond the meridian is moved a
// full turn to the east.

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/project"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

const fullTurn = 360

// arrange returns the layers as the map shows them, and the extent of its frame.
func (s *settings) arrange(layers []Layer) ([]styled, geom.Box, error) {
	all, extent, err := s.style(layers)
	if err != nil {
		return nil, extent, err
	}
	if s.window != nil {
		window, wraps := s.normalWindow()
		all, _, err = s.style(mapParts(layers, func(p part) []orb.Geometry { return cutOut(p, window, wraps) }))
		return all, geom.BoxOf(window), err
	}
	if !s.degrees {
		return all, extent, nil
	}
	west, wraps := bestWestEdge(layers, extent)
	if !wraps {
		return all, extent, nil
	}
	return s.style(mapParts(layers, func(p part) []orb.Geometry {
		if p.bound().Left() < west {
			return []orb.Geometry{movedEast(p.geometry())}
		}
		return []orb.Geometry{p.geometry()}
	}))
}

// normalWindow returns the window with its least corner first, and whether it lies across the meridian.
func (s *settings) normalWindow() (window orb.Bound, wraps bool) {
	window = *s.window
	if s.degrees && window.Left() > window.Right() && window.Bottom() <= window.Top() {
		window.Max[0] += fullTurn
	}
	window = window.Min.Bound().Extend(window.Max)
	return window, s.degrees && window.Right() > fullTurn/2
}

// cutOut returns what a window shows of a part.
func cutOut(p part, window orb.Bound, wraps bool) []orb.Geometry {
	var shown []orb.Geometry
	bound := p.bound()
	if bound.Intersects(window) {
		shown = append(shown, clip.Geometry(window, orb.Clone(p.geometry())))
	}
	if wraps && movedEast(bound).Bound().Intersects(window) {
		shown = append(shown, clip.Geometry(window, movedEast(p.geometry())))
	}
	return slices.DeleteFunc(shown, func(g orb.Geometry) bool { return g == nil })
}

func movedEast(g orb.Geometry) orb.Geometry {
	return project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point { return orb.Point{p[0] + fullTurn, p[1]} })
}

// bestWestEdge returns the longitude at which the widest stretch without any part ends, and whether a frame that
// starts there is much narrower than the extent.
func bestWestEdge(layers []Layer, extent geom.Box) (west float64, narrower bool) {
	width := extent.MaxX - extent.MinX
	if !(width > fullTurn/2 && width < fullTurn+1) {
		return 0, false
	}
	var taken [fullTurn + 1]bool // by whole degrees from the extent's west edge
	for _, layer := range layers {
		eachPart(orb.Collection(layer.Geometries), func(p part) {
			bound := p.bound()
			for i := int(bound.Left() - extent.MinX); i <= int(bound.Right()-extent.MinX); i++ {
				taken[i] = true
			}
		})
	}
	widest, gap := 0, 0
	for i, isTaken := range taken {
		if !isTaken {
			gap++
			continue
		}
		if gap > widest {
			widest = gap
			west = extent.MinX + float64(i) - 0.5 // within the gap, whatever the rounding
		}
		gap = 0
	}
	return west, float64(fullTurn-widest) < math.Floor(0.75*width)
}

// mapParts returns layers in which each part is replaced by what change makes of it. Rows with nothing left go.
func mapParts(layers []Layer, change func(part) []orb.Geometry) []Layer {
	changed := make([]Layer, len(layers))
	for i, layer := range layers {
		to := Layer{Name: layer.Name}
		var kept []int
		for row, g := range layer.Geometries {
			var parts orb.Collection
			eachPart(g, func(p part) { parts = append(parts, change(p)...) })
			if len(parts) == 0 {
				continue
			}
			to.Geometries = append(to.Geometries, parts)
			kept = append(kept, row)
		}
		to.Values, to.Labels = take(layer.Values, kept), take(layer.Labels, kept)
		changed[i] = to
	}
	return changed
}

// take returns some rows of a column, or nil for nil.
func take(c *column.Column, rows []int) *column.Column {
	if c == nil {
		return nil
	}
	taken := c.Take(rows)
	return &taken
}
