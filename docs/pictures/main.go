// Pictures redraws the manual's pictures from the sample layers. From the root of the checkout:
//
//	go run ./docs/pictures
package main

import (
	"context"
	"errors"
	"log"
	"math"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// width is about that of a README on the web, so that text is shown at its own size.
const width = 860

func main() {
	if err := redraw("testdata", filepath.Join("docs", "pictures")); err != nil {
		log.Fatal(err)
	}
}

func redraw(from, to string) error {
	return errors.Join(drawOverlay(from, filepath.Join(to, "overlay.svg")), drawLayers(from, filepath.Join(to, "layers.svg")), drawSnapping(to))
}

func drawOverlay(from, path string) error {
	parcels, parcelsErr := polyq.Open(filepath.Join(from, "parcels.geojson"))
	contours, contoursErr := polyq.Open(filepath.Join(from, "contours.geojson"), polyq.Name("contour"))
	if err := errors.Join(parcelsErr, contoursErr); err != nil {
		return err
	}
	defer parcels.Close()
	defer contours.Close()
	forests := polyq.Filter(parcels, polyq.Where("LAND_USE = 'woodland'"), polyq.Name("lower forest"))
	bands := polyq.Bands(contours, polyq.HeightField("ELEV"), polyq.Extent(parcels))
	high := polyq.Overlay(forests, bands, polyq.Intersection, polyq.Where("ELEV_min >= 500"))
	return polyq.Draw([]*polyq.Layer{forests, high, contours},
		polyq.Color("ELEV_min"), polyq.Breaks(500, 600, 700, 800), polyq.Palette("green"), polyq.Legend("Height of forest (m)"),
		polyq.Label("ELEV"), polyq.Width(width), polyq.Title("Forests above 500 m"),
		polyq.Note("Source: the generated layers in testdata/."),
	).Write(context.Background(), path)
}

// drawLayers explains the smallest of the complex bands. It first smooths that until it has the vertices to get components.
func drawLayers(from, path string) error {
	bands, err := loaders.Read(filepath.Join(from, "bands.geojson"))
	if err != nil {
		return err
	}
	const complexFrom = 200 // vertices
	chosen, least := 0, math.Inf(1)
	for row, g := range bands.Geometries {
		shape, err := geom.NewShape(g)
		if err != nil {
			return err
		}
		if area := shape.Box().Area(); len(shape.Vertices()) >= complexFrom && area < least {
			chosen, least = row, area
		}
	}
	for !decompose.Huge(geom.ShapeOf(bands.Geometries[chosen])) {
		geom.EachPolygon(bands.Geometries[chosen], cutCorners)
	}
	return polyq.Draw([]*polyq.Layer{polyq.FromTable(bands)}, polyq.Explain(chosen), polyq.Width(width)).Write(context.Background(), path)
}

// cutCorners replaces each edge of a polygon by its middle half, as Chaikin does, and so doubles the vertices.
func cutCorners(polygon orb.Polygon) {
	quarterWay := func(from, to orb.Point) orb.Point { return orb.Point{(3*from[0] + to[0]) / 4, (3*from[1] + to[1]) / 4} }
	for r, ring := range polygon {
		var smooth orb.Ring
		for i, to := range ring[1:] {
			smooth = append(smooth, quarterWay(ring[i], to), quarterWay(to, ring[i]))
		}
		polygon[r] = append(smooth, smooth[0])
	}
}
