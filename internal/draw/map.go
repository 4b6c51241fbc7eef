package draw

import (
	"io"

	"github.com/paulmach/orb"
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

// narrow is the width below which the legend has no room beside the map.
const narrow = 560

// Map draws the layers on one map with a legend, the first at the bottom. Polygons that lie over
// another layer let it show through, and those without values are only outlined where they could
// tint polygons that have some.
func Map(w io.Writer, layers []Layer, options ...Option) error {
	p, err := newPage(options)
	if err != nil {
		return err
	}
	all, extent, err := p.arrange(layers)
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

	bottom := p.scaleBar(&f, p.top+f.height)
	if beside {
		return p.finish(w, max(bottom, p.legend(all, width+2*margin, p.top, column)))
	}
	return p.finish(w, p.legend(all, margin, bottom+margin, column))
}
