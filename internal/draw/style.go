package draw

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

const (
	// translucent is the opacity of polygons that lie over another layer.
	translucent = 0.65
	// backdrop is that of coloured polygons against which lines or points must stand out.
	backdrop = 0.45
)

// styled is a layer that has been checked and given its colours.
type styled struct {
	Layer
	survey
	classes
	opacity float64
}

func style(layers []Layer) ([]styled, geom.Box, error) {
	var paints colourist
	all, extent := make([]styled, len(layers)), geom.EmptyBox()
	for i, layer := range layers {
		l := styled{Layer: layer, survey: newSurvey()}
		if err := l.check(); err != nil {
			return nil, extent, fmt.Errorf("draw: layer %d (%q): %w", i, l.Name, err)
		}
		if l.Values != nil {
			l.classes = classify(l.Values, &paints)
		} else if c := paints.colour(); extent.Empty() && l.dimension == geom.Areas {
			l.classes.add(l.Name, c.towards(white, 0.65)) // the ground for whatever follows
		} else {
			l.classes.add(l.Name, c)
		}
		all[i], extent = l, extent.Union(l.extent)
	}
	blend(all)
	return all, extent, nil
}

// blend sets the opacity of each layer's polygons, so that no layer hides another.
func blend(layers []styled) {
	shaded := func(l styled) bool { return l.dimension == geom.Areas && l.Values != nil }
	thin := func(l styled) bool { return l.dimension == geom.Lines || l.dimension == geom.Points }
	drawn := func(l styled) bool { return l.parts > 0 }
	for i := range layers {
		l, below, above := &layers[i], layers[:i], layers[i+1:]
		switch {
		case l.Values == nil && slices.ContainsFunc(below, shaded):
			l.opacity = 0 // any tint would part the colours below from their legend
		case shaded(*l) && slices.ContainsFunc(above, thin):
			l.opacity = backdrop
		case slices.ContainsFunc(below, drawn):
			l.opacity = translucent
		default:
			l.opacity = 1
		}
	}
}

func (l *styled) check() error {
	if l.Values != nil && len(l.Values) != len(l.Geometries) {
		return misuse.Errorf("%s for %s", counted(len(l.Values), "value", "values"),
			counted(len(l.Geometries), "geometry", "geometries"))
	}
	for row, g := range l.Geometries {
		if eachPart(g, l.survey.add); l.notFinite {
			return fmt.Errorf("row %d: %w", row, geom.Validate(g))
		}
	}
	return nil
}

func (l *styled) write(p *page, f *frame) {
	outline := hairline
	if l.opacity == 0 { // a few bare outlines would be lost among those below
		outline = max(hairline, 3/math.Pow(float64(1+l.parts), 0.25))
	}
	s := newSheet(f, look{l.colours, l.opacity, colour.edge, outline}, l.parts)
	for row, g := range l.Geometries {
		class := 0
		if l.Values != nil {
			class = int(l.of[row])
		}
		eachPart(g, func(p part) { s.add(p, class) })
	}
	s.write(p)
}
