package main

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq"
)

// drawSnapping draws the union of two surveys of three plots, without snapping and with it. The later one has divided a plot.
func drawSnapping(folder string) error {
	plots := func(rings ...orb.Ring) *polyq.Layer {
		var polygons []orb.Geometry
		for _, ring := range rings {
			polygons = append(polygons, orb.Polygon{append(ring, ring[0])})
		}
		return polyq.FromGeometries(polygons)
	}
	old := plots(
		orb.Ring{{0, 0}, {14, 0}, {16, 9}, {13, 20}, {0, 20}},
		orb.Ring{{14, 0}, {30, 0}, {30, 11}, {16, 9}},
		orb.Ring{{16, 9}, {30, 11}, {30, 20}, {13, 20}},
	)
	recent := plots(
		orb.Ring{{0.5, -0.4}, {13.5, 0.4}, {15.6, 4.5}, {15.5, 9.4}, {15.1, 15}, {12.5, 19.6}, {6, 20.5}, {-0.4, 19.6}},
		orb.Ring{{13.5, 0.4}, {23, -0.5}, {23, 10.6}, {15.5, 9.4}, {15.6, 4.5}},
		orb.Ring{{15.5, 9.4}, {23, 10.6}, {30.4, 10.5}, {29.6, 20.5}, {12.5, 19.6}, {15.1, 15}},
		orb.Ring{{23, -0.5}, {29.5, 0.4}, {30.4, 10.5}, {23, 10.6}},
	)
	draw := func(name, title string, options ...polyq.Option) error {
		pieces := polyq.Compute(polyq.Explode(polyq.Overlay(old, recent, polyq.Union, append(options, polyq.Name("pieces"))...)), "kind", func(f polyq.Feature) string {
			if planar.Area(f.Geometry) < 20 {
				return "sliver"
			}
			return "plot"
		})
		frame := orb.Bound{Min: orb.Point{-1, -1}, Max: orb.Point{31, 21}}
		return polyq.Draw([]*polyq.Layer{pieces}, polyq.Color("kind"), polyq.Frame(frame), polyq.Width(width/2), polyq.Title(title)).
			Write(context.Background(), filepath.Join(folder, name))
	}
	return errors.Join(draw("unsnapped.svg", "--how union"), draw("snapped.svg", "--how union --snap 1", polyq.Snap(1)))
}
