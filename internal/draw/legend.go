package draw

import "github.com/polyq/polyq/internal/geom"

const (
	lineHeight = 20
	swatchRoom = 26
)

// legendWidth returns the room that the longest line of the legend needs.
func legendWidth(layers []styled) int {
	width := 0
	for _, l := range layers {
		width = max(width, headingFont.measure(l.heading), noteFont.measure(l.subheading))
		for _, caption := range l.captions {
			if caption != "" {
				width = max(width, swatchRoom+legendFont.measure(caption))
			}
		}
	}
	return width
}

// legend writes a column downward from x and y, and returns where it ends.
func (p *page) legend(layers []styled, x, y, room int) int {
	line := func(indent int, f font, text string) {
		if text != "" {
			p.text(x+indent, y+12, room-indent, f, text)
			y += lineHeight
		}
	}
	for i, l := range layers {
		if i > 0 {
			y += lineHeight / 2
		}
		for _, heading := range headingFont.wrap(l.heading, room) {
			line(0, headingFont, heading)
		}
		line(0, noteFont, l.subheading)
		for class, caption := range l.captions {
			if caption != "" {
				p.swatch(x, y, l.dimension, l.colours[class], l.opacity)
				line(swatchRoom, legendFont, caption)
			}
		}
	}
	return y
}

func (p *page) swatch(x, y int, d geom.Dimension, c colour, opacity float64) {
	switch d {
	case geom.Points:
		p.printf(`<circle cx="%d" cy="%d" r="4" fill="%s" stroke="%s"/>`, x+9, y+7, c, ink)
	case geom.Lines:
		p.printf(`<rect x="%d" y="%d" width="18" height="3" fill="%s"/>`, x, y+6, c.line())
	default:
		p.printf(`<rect x="%d.5" y="%d.5" width="18" height="13" fill="%s" fill-opacity="%g" stroke="%s"/>`,
			x, y, c, opacity, c.edge())
	}
}
