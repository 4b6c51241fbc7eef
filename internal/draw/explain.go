package draw

import (
	"errors"
	"fmt"
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// Explain draws a polygon or multi-polygon three times, as each filter of a query sees it: its MBR,
// its inside and border cells, and its balanced components with their boxes. Any other geometry is
// an error, and so is an invalid polygon, whose error wraps a [*geom.Flaw].
func Explain(w io.Writer, g orb.Geometry, options ...Option) error {
	p, err := newPage(options)
	if err != nil {
		return err
	}
	shape, err := validPolygon(g)
	if err != nil {
		return misuse.Errorf("only a valid polygon can be explained: %w", err)
	}
	balanced, err := decompose.Balance(shape, decompose.OfTrapezoids, 1)
	if err != nil {
		return fmt.Errorf("draw: %w", err)
	}
	cells := cellsOf(shape)
	panels := []panel{boxPanel(g, shape), cells.panel(g), componentPanel(g, shape, balanced)}

	// One frame serves all three, so that the eye can go from one to the next.
	extent := shape.Box().Union(cells.extent)
	const gutter, caption = 2 * margin, 3*lineHeight + 8 // a heading, and two lines of a note
	f := newFrame(extent, (p.room()-2*gutter)/3, p.room()/2)
	across, down := f.width+gutter, 0
	if flat := 5*f.height < 3*f.width; flat || p.width < 800 {
		f = newFrame(extent, p.room(), p.room())
		across, down = 0, caption+f.height+gutter
	}
	for i, panel := range panels {
		x, y := margin+i*across, p.top+i*down
		p.text(x, y+12, f.width, headingFont, panel.heading)
		for k, line := range noteFont.wrap(panel.note, f.width) {
			p.text(x, y+12+(k+1)*lineHeight, f.width, noteFont, line)
		}
		p.within(x, y+caption, func() { panel.paint(p, &f) })
	}
	return p.finish(w, p.top+2*down+caption+f.height)
}

func validPolygon(g orb.Geometry) (*geom.Shape, error) {
	shape, err := geom.NewShape(g)
	if err != nil {
		return nil, err
	}
	switch shape.Dimension() {
	case geom.Nothing:
		return nil, errors.New("the geometry is empty")
	case geom.Points, geom.Lines:
		return nil, fmt.Errorf("the geometry is a %s", g.GeoJSONType())
	}
	if shape.Members() != nil {
		return nil, errors.New("the geometry is a collection that mixes dimensions, or whose polygons meet")
	}
	if flaw := shape.Flaw(); flaw != nil {
		return nil, flaw
	}
	return shape, nil
}

// panel is one view of a polygon.
type panel struct {
	heading, note string
	paint         func(*page, *frame)
}

func boxPanel(g orb.Geometry, shape *geom.Shape) panel {
	note := "one box for " + counted(len(shape.Vertices()), "vertex", "vertices")
	return panel{"1. MBR", note, func(p *page, f *frame) {
		var box path
		box.line(f.thin(nil, shape.Box().Orb().ToRing(), 0))
		p.path(&box, fmt.Sprintf(`fill="%s" stroke="%s" stroke-width="6"`, borderColour.towards(white, 0.85), borderColour))
		silhouette(p, f, g, 1)
	}}
}

// silhouette draws the polygon itself: at opacity 0, only its outline.
func silhouette(p *page, f *frame, g orb.Geometry, opacity float64) {
	s := newSheet(f, look{[]colour{insideColour}, opacity, func(colour) colour { return ink }, hairline}, 1)
	eachPart(g, func(p part) { s.add(p, 0) })
	s.write(p)
}
