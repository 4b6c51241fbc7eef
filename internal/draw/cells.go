package draw

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/raster"
)

const (
	insideColour colour = 0x8db8e0
	borderColour colour = 0xf0a04b
)

// cells is the raster of a polygon.
type cells struct {
	inside, border []geom.Box
	extent         geom.Box
}

func cellsOf(shape *geom.Shape) cells {
	c := cells{extent: geom.EmptyBox()}
	r := raster.New(shape)
	if r == nil {
		return c
	}
	for box, class := range r.Cells() {
		c.extent = c.extent.Union(box)
		if class == raster.Inside {
			c.inside = append(c.inside, box)
		} else {
			c.border = append(c.border, box)
		}
	}
	return c
}

func (c cells) panel(g orb.Geometry) panel {
	note := numbered(len(c.inside)) + " inside, " + numbered(len(c.border)) + " on the border"
	return panel{"2. Raster cells", note, func(p *page, f *frame) {
		pale := func(c colour) colour { return c.towards(white, 0.6) }
		s := newSheet(f, look{[]colour{insideColour, borderColour}, 1, pale, hairline}, len(c.inside)+len(c.border))
		for class, boxes := range [][]geom.Box{c.inside, c.border} {
			for _, box := range boxes {
				s.add(part{dimension: geom.Areas, path: box.Orb().ToRing()}, class)
			}
		}
		s.write(p)
		// The outline would hide border cells that are no wider than itself.
		if len(c.border) == 0 || f.size(c.border[0].Orb()) >= 2 {
			silhouette(p, f, g, 0)
		}
	}}
}
