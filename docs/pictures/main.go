// Pictures redraws the README's pictures from the sample layers. From the root of the checkout:
//
//	go run ./docs/pictures
package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/draw"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// width is about that of a README on the web, so that text is shown at its own size.
const width = 860

func main() {
	if err := redraw("testdata", filepath.Join("docs", "pictures")); err != nil {
		log.Fatal(err)
	}
}

func redraw(from, to string) error {
	parcels, parcelsErr := loaders.Read(filepath.Join(from, "parcels.geojson"))
	bands, bandsErr := loaders.Read(filepath.Join(from, "bands.geojson"))
	if err := errors.Join(parcelsErr, bandsErr); err != nil {
		return err
	}
	var cut, layers bytes.Buffer
	if err := errors.Join(drawOverlay(&cut, parcels, bands), drawLayers(&layers, bands)); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(to, "overlay.svg"), cut.Bytes(), 0o666),
		os.WriteFile(filepath.Join(to, "layers.svg"), layers.Bytes(), 0o666))
}

func drawOverlay(w io.Writer, parcels, bands *loaders.Table) error {
	rows, rowsErr := bands.Where("ELEV_MIN >= 500")
	floor, floorErr := bands.FieldIndex("ELEV_MIN")
	high := bands.Take(rows)
	left, leftErr := processor.New(parcels.Geometries)
	right, rightErr := processor.New(high.Geometries)
	if err := errors.Join(rowsErr, floorErr, leftErr, rightErr); err != nil {
		return err
	}
	pieces := draw.Layer{Name: "parcels ∩ bands", Values: &column.Column{Field: column.Field{Name: "ELEV_MIN", Type: column.JSON}}}
	for piece, err := range processor.Overlay(context.Background(), left, right, overlay.Intersection) {
		if err != nil {
			return err
		}
		pieces.Geometries = append(pieces.Geometries, piece.Geometry)
		v, _ := column.ValueOf(high.Rows[piece.Right][floor])
		pieces.Values.AppendValue(v)
	}
	_, err := draw.Map(w, []draw.Layer{pieces, {Name: "parcels", Geometries: parcels.Geometries}},
		draw.Width(width), draw.Title("Parcels cut by the elevation bands at or above 500 m"))
	return err
}

// drawLayers explains the smallest of the complex bands: in a large one, single cells are too small to see.
func drawLayers(w io.Writer, bands *loaders.Table) error {
	const complexFrom = 200 // vertices
	var chosen orb.Geometry
	least := math.Inf(1)
	for _, g := range bands.Geometries {
		shape, err := geom.NewShape(g)
		if err != nil {
			return err
		}
		if area := shape.Box().Area(); len(shape.Vertices()) >= complexFrom && area < least {
			chosen, least = g, area
		}
	}
	return draw.Explain(w, chosen, draw.Width(width))
}
