package draw

import (
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// Layer is geometries to draw, and the values that colour and label them.
type Layer struct {
	Name       string
	Geometries []orb.Geometry // may be nil, empty or invalid, but must be finite
	// Values is nil for a layer of one colour, or has a value for each geometry. The legend names its field.
	//
	// Numbers get shades of a palette: one each if they are few, and otherwise one for each range between round
	// breaks. Other values are categories; if there are many, the rarest are pooled as "other". Null is "no value".
	Values *column.Column
	// Labels is nil, or has a value for each geometry, which is written on it if there is room.
	Labels *column.Column
}

// narrow is the width below which the legend has no room beside the map.
const narrow = 560

// Map draws the layers on one map with a legend, the first at the bottom. Polygons that lie over
// another layer let it show through, and those without values are only outlined where they could
// tint polygons that have some. It returns the number of labels that have no room.
func Map(w io.Writer, layers []Layer, options ...Option) (omitted int, err error) {
	p, err := newPage(options)
	if err != nil {
		return 0, err
	}
	all, extent, err := p.arrange(layers)
	if err != nil {
		return 0, err
	}

	width, legendRoom := p.room(), p.room()
	beside := p.width >= narrow && legendWidth(all) > 0
	if beside {
		legendRoom = min(legendWidth(all), 320, p.room()/3)
		width -= legendRoom + margin
	}
	f := newFrame(extent, width, p.room()*5/6)
	p.within(margin, p.top, func() {
		for _, l := range all {
			l.write(p, &f)
		}
	})
	omitted = p.label(all, &f)
	if extent.Empty() {
		p.text(margin, p.top+f.height/2, width, noteFont, "nothing to draw")
	}

	bottom := max(p.scaleBar(&f, p.top+f.height), p.northArrow(&f, p.top+f.height))
	if beside {
		bottom = max(bottom, p.legend(all, width+2*margin, p.top, legendRoom))
	} else {
		bottom = p.legend(all, margin, bottom+margin, legendRoom)
	}
	return omitted, p.finish(w, bottom)
}
