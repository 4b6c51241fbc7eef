package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// translucent is the opacity of polygons that lie over another layer.
const translucent = 0.65

// styled is a layer that has been checked and given its colours.
type styled struct {
	Layer
	survey
	classes
	heading, subheading string // of its classes in the legend
	opacity             float64
}

func (s *settings) style(layers []Layer) ([]styled, geom.Box, error) {
	paints := colourist{chosen: palettes[s.palette]}
	all, extent := make([]styled, len(layers)), geom.EmptyBox()
	for i, layer := range layers {
		l := styled{Layer: layer, survey: newSurvey()}
		err := l.check()
		switch {
		case err != nil:
		case l.Values != nil:
			l.heading, l.subheading = s.headings(layer)
			l.classes, err = classify(l.Values, s.breaks, &paints)
		case extent.Empty() && l.dimension == geom.Areas:
			l.classes.add(l.Name, groundColour)
		case slices.ContainsFunc(all[:i], styled.isShaded):
			l.classes.add(l.Name, paints.overprint())
		default:
			l.classes.add(l.Name, paints.colour())
		}
		if err != nil {
			return nil, extent, fmt.Errorf("draw: layer %d (%q): %w", i, l.Name, err)
		}
		all[i], extent = l, extent.Union(l.extent)
	}
	blend(all)
	return all, extent, nil
}

// headings returns what the legend calls the values of a layer.
func (s *settings) headings(l Layer) (heading, subheading string) {
	switch {
	case s.legend != "":
		return s.legend, ""
	case l.Values.Unit != "":
		return l.Name, l.Values.Name + " (" + l.Values.Unit + ")"
	}
	return l.Name, l.Values.Name
}

// isShaded reports whether the layer has polygons whose colours mean something.
func (l styled) isShaded() bool { return l.dimension == geom.Areas && l.Values != nil }

// blend sets the opacity of each layer's polygons, so that no layer hides another.
func blend(layers []styled) {
	drawn := func(l styled) bool { return l.parts > 0 }
	for i := range layers {
		l, below := &layers[i], layers[:i]
		switch {
		case l.Values == nil && slices.ContainsFunc(below, styled.isShaded):
			l.opacity = 0 // any tint would part the colours below from their legend
		case slices.ContainsFunc(below, drawn):
			l.opacity = translucent
		default:
			l.opacity = 1
		}
	}
}

func (l *styled) check() error {
	for _, c := range []*column.Column{l.Values, l.Labels} {
		if c != nil && c.Len() != len(l.Geometries) {
			return misuse.Errorf("%s for %s", counted(c.Len(), "value", "values"), counted(len(l.Geometries), "geometry", "geometries"))
		}
	}
	for row, g := range l.Geometries {
		if eachPart(g, l.survey.add); l.notFinite {
			return fmt.Errorf("row %d: %w", row, geom.Validate(g))
		}
	}
	return nil
}

func (l *styled) write(p *page, f *frame) {
	edge, outline := colour.edge, hairline
	if l.opacity == 0 { // a few bare outlines would be lost among those below
		edge, outline = colour.line, max(hairline, 3/math.Pow(float64(1+l.parts), 0.25))
	}
	s := newSheet(f, look{l.colours, l.opacity, edge, outline}, l.parts)
	for row, g := range l.Geometries {
		class := 0
		if l.Values != nil {
			class = int(l.of[row])
		}
		eachPart(g, func(p part) { s.add(p, class) })
	}
	s.write(p)
}
