package draw

import (
	"cmp"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
)

// gap is the least distance in units between the vertices that are drawn: just under a pixel.
const gap = grain - 1

// look is how a layer is painted.
type look struct {
	colours []colour // by class
	opacity float64  // of the fill of polygons
	edge    func(colour) colour
}

// batch names the parts that share a path.
type batch struct {
	dimension geom.Dimension
	tier      int // rises with the size of polygons
	class     int
}

// compare puts what is easily hidden last: small polygons over large ones, then lines, then points.
func (b batch) compare(c batch) int {
	return cmp.Or(cmp.Compare(c.dimension, b.dimension), cmp.Compare(c.tier, b.tier), cmp.Compare(b.class, c.class))
}

// sheet gathers the parts of one layer into a few paths.
type sheet struct {
	look
	frame   *frame
	parts   int
	paths   map[batch]*path
	specks  *specks // nil until needed
	scratch []image.Point
}

func newSheet(f *frame, l look, parts int) *sheet {
	return &sheet{look: l, frame: f, parts: parts, paths: map[batch]*path{}}
}

func (s *sheet) add(p part, class int) {
	bound := p.bound()
	size := s.frame.size(bound)
	if s.parts > crowd && size <= speckSize {
		if s.specks == nil {
			s.specks = newSpecks(s.frame, s.colours)
		}
		s.specks.add(p, bound, class)
		return
	}
	s.scratch = s.frame.thin(s.scratch[:0], p.path, gap)
	if p.dimension != geom.Areas {
		s.path(batch{dimension: p.dimension, class: class}).line(s.scratch)
		return
	}
	shapes := s.path(batch{geom.Areas, math.Ilogb(size+1) / 2, class})
	if !shapes.ring(s.scratch, false) {
		shapes.line(s.scratch) // an islet or a sliver still shows, by its outline
		return
	}
	for _, hole := range p.holes {
		s.scratch = s.frame.thin(s.scratch[:0], hole, gap)
		shapes.ring(s.scratch, true)
	}
}

func (s *sheet) path(b batch) *path {
	p := s.paths[b]
	if p == nil {
		p = new(path)
		s.paths[b] = p
	}
	p.next()
	return p
}

// stroke returns a width in units: the usual one, or less if lines would then cover over a tenth
// of the frame, and drown its colours.
func (s *sheet) stroke(usual float64) float64 {
	length := 1.0
	for _, p := range s.paths {
		length += p.length
	}
	area := float64(s.frame.width*grain) * float64(s.frame.height*grain)
	return max(0.15*usual*grain, min(usual*grain, 0.1*area/length))
}

func (s *sheet) write(p *page) {
	outline, line := s.stroke(0.7), s.stroke(1.2)
	dot := grain * max(2, min(7, 200/math.Sqrt(float64(s.parts))))
	for _, b := range slices.SortedFunc(maps.Keys(s.paths), batch.compare) {
		c := s.colours[b.class]
		switch b.dimension {
		case geom.Areas:
			p.path(s.paths[b], fmt.Sprintf(`fill="%s" fill-opacity="%g" stroke="%s" stroke-width="%.2g"`,
				c, s.opacity, s.edge(c), outline))
		case geom.Lines:
			p.path(s.paths[b], fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%.2g"`, c.line(), line))
		default:
			p.path(s.paths[b], fmt.Sprintf(`stroke="%s" stroke-width="%.0f"`, c.line(), dot))
		}
	}
	if s.specks != nil {
		// A speck has no outline to show it where the fill is faint.
		p.printf(`<g opacity="%g">`, max(s.opacity, translucent))
		s.specks.write(p)
		p.printf("</g>\n")
	}
}
