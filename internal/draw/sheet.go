package draw

import (
	"cmp"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// gap is the least distance in units between the vertices that are drawn: just under a pixel.
const gap = grain - 1

// hairline is the usual width of an outline in pixels.
const hairline = 0.8

// look is how a layer is painted.
type look struct {
	colours []colour // by class
	opacity float64  // of polygons; at 0 they are outlined
	edge    func(colour) colour
	outline float64 // in pixels
}

// batch names the parts that share a path.
type batch struct {
	dimension geom.Dimension
	tier      int // rises with the size of polygons
	class     int
}

// compare puts small polygons after large ones, which would hide them.
func (b batch) compare(c batch) int {
	return cmp.Or(cmp.Compare(c.tier, b.tier), cmp.Compare(b.class, c.class))
}

// sheet gathers the parts of one layer into a few paths.
type sheet struct {
	look
	frame   *frame
	parts   int
	paths   map[batch]*path
	specks  *specks // nil until needed
	unlined float64 // about how long the outlines of the specks would be, in units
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
		s.specks.add(p, bound, size, class)
		s.unlined += 3 * size * grain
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

// stroke returns a width in units: the usual one, or less if lines would then cover over a share
// of the frame, and drown its colours.
func (s *sheet) stroke(usual, share float64) float64 {
	length := 1 + s.unlined
	for _, p := range s.paths {
		length += p.length
	}
	area := float64(s.frame.width*grain) * float64(s.frame.height*grain)
	return max(0.15*usual*grain, min(usual*grain, share*area/length))
}

func (s *sheet) write(p *page) {
	batches := slices.SortedFunc(maps.Keys(s.paths), batch.compare)
	each := func(d geom.Dimension, attributes func(colour) string) {
		for _, b := range batches {
			if b.dimension == d {
				p.path(s.paths[b], attributes(s.colours[b.class]))
			}
		}
	}

	// Opacity is the group's, so that polygons which overlap in a layer do not mix new colours.
	p.printf(`<g opacity="%g" stroke-width="%.2g">`+"\n", cmp.Or(s.opacity, translucent), s.stroke(s.outline, 0.1))
	each(geom.Areas, func(c colour) string {
		if s.opacity == 0 {
			return fmt.Sprintf(`fill="none" stroke="%s"`, s.edge(c))
		}
		return fmt.Sprintf(`fill="%s" stroke="%s"`, c, s.edge(c))
	})
	if s.specks != nil {
		s.specks.write(p)
	}
	p.printf("</g>\n")

	each(geom.Lines, func(c colour) string {
		return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%.2g"`, c.line(), s.stroke(1.2, 0.04))
	})
	each(geom.Points, func(colour) string { // a rim sets the dots off from any colour below
		return fmt.Sprintf(`stroke="%s" stroke-width="%.0f"`, ink, 1.25*dotSize(s.parts)*grain)
	})
	each(geom.Points, func(c colour) string {
		return fmt.Sprintf(`stroke="%s" stroke-width="%.0f"`, c, dotSize(s.parts)*grain)
	})
}

const maxDotSize = 7

// dotSize returns the diameter in pixels of the points of a layer with so many parts.
func dotSize(parts int) float64 { return max(2, min(maxDotSize, 200/math.Sqrt(float64(parts)))) }
