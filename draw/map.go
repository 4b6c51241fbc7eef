package draw

import (
	"fmt"
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// Layer is geometries to draw, and the values that colour them.
type Layer struct {
	Name       string
	Geometries []orb.Geometry // may be nil, empty or invalid, but must be finite
	Field      string         // what the legend calls the values
	// Values is nil for a layer of one colour, or has a value for each geometry.
	//
	// Numbers get shades of a ramp: one each if they are few, and otherwise one for each range of
	// about equally many rows. Other values are categories by their printed form; if there are
	// many, the rarest are pooled as "other". Nil and NaN are "no value".
	Values []any
}

const (
	// The opacities of polygons that lie over another layer: with values to tell, and without.
	translucent = 0.6
	faint       = 0.15
	// narrow is the width below which the legend has no room beside the map.
	narrow = 560
)

// Map draws the layers on one map with a legend, the first at the bottom. Polygons that lie over
// another layer let it show through.
func Map(w io.Writer, layers []Layer, options ...Option) error {
	p, err := newPage(options)
	if err != nil {
		return err
	}
	all, extent, err := style(layers)
	if err != nil {
		return err
	}

	width, column := p.room(), p.room()
	beside := p.width >= narrow && legendWidth(all) > 0
	if beside {
		column = min(legendWidth(all), 320, p.room()/3)
		width -= column + margin
	}
	f := newFrame(extent, width, p.room()*5/6)
	p.within(margin, p.top, func() {
		for _, l := range all {
			l.write(p, &f)
		}
	})
	if extent.Empty() {
		p.text(margin, p.top+f.height/2, width, noteFont, "nothing to draw")
	}

	bottom := p.top + f.height
	if beside {
		return p.finish(w, max(bottom, p.legend(all, width+2*margin, p.top, column)))
	}
	return p.finish(w, p.legend(all, margin, bottom+margin, column))
}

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
		l := styled{Layer: layer, survey: newSurvey(), opacity: 1}
		if err := l.check(); err != nil {
			return nil, extent, fmt.Errorf("draw: layer %d (%q): %w", i, l.Name, err)
		}
		over := translucent
		if l.Values != nil {
			l.classes = classify(l.Values, &paints)
		} else {
			l.classes.add(l.Name, paints.colour())
			over = faint
		}
		if !extent.Empty() {
			l.opacity = over
		}
		all[i], extent = l, extent.Union(l.extent)
	}
	return all, extent, nil
}

func (l *styled) check() error {
	if l.Values != nil && len(l.Values) != len(l.Geometries) {
		return fmt.Errorf("%s for %s", counted(len(l.Values), "value", "values"),
			counted(len(l.Geometries), "geometry", "geometries"))
	}
	for row, g := range l.Geometries {
		if eachPart(g, l.survey.add); l.notFinite {
			return fmt.Errorf("row %d: %s", row, geom.NotFinite)
		}
	}
	return nil
}

func (l *styled) write(p *page, f *frame) {
	s := newSheet(f, look{l.colours, l.opacity, colour.edge}, l.parts)
	for row, g := range l.Geometries {
		class := 0
		if l.Values != nil {
			class = int(l.of[row])
		}
		eachPart(g, func(p part) { s.add(p, class) })
	}
	s.write(p)
}
