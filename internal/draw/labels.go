package draw

// Labels are placed greedily: the top layer first, and in a layer the larger features first. Each feature offers a few
// spots, the best first (spots.go), and takes the first that is free. A coarse bitmap remembers what is taken, so a
// test costs the same however many labels there are. A feature too small for its text is passed over by its box alone.

import (
	"cmp"
	"image"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/geom"
)

// Lengths in this file and in spots.go are in pixels.
const (
	cellSize = 2 // of the bitmap
	// repeatGap is the least distance between equal labels of lines, since a road or a contour comes in many pieces.
	repeatGap = 160
)

// labelFonts are tried in turn.
var labelFonts = [...]font{{12, "normal", ink}, {9, "normal", ink}}

// A spot is a place for a label: a rectangle that is turned clockwise around its centre.
type spot struct {
	centre        orb.Point
	width, height float64
	angle         float64 // in radians
}

// A labeller puts labels on a map.
type labeller struct {
	page    *page
	frame   *frame
	taken   *image.Alpha           // by cell
	written map[string][]orb.Point // where each text is already
}

// label writes the labels of all layers over a map, and returns how many have no room.
func (p *page) label(layers []styled, f *frame) (omitted int) {
	if !slices.ContainsFunc(layers, func(l styled) bool { return l.Labels != nil }) {
		return 0
	}
	cells := image.Rect(0, 0, f.width/cellSize+1, f.height/cellSize+1)
	lb := labeller{p, f, image.NewAlpha(cells), map[string][]orb.Point{}}
	p.printf(`<g transform="translate(%d %d)" text-anchor="middle" fill="%s" stroke="#fff" stroke-opacity="0.85"`+
		` stroke-width="3" stroke-linejoin="round" paint-order="stroke">`+"\n", margin, p.top, ink)
	for _, l := range slices.Backward(layers) {
		if l.Labels != nil {
			omitted += lb.labelLayer(&l)
		}
	}
	p.printf("</g>\n")
	return omitted
}

// A bearer is the part of a feature that gets its label.
type bearer struct {
	part
	row  int
	size float64 // its area or its length
}

func (b bearer) compare(c bearer) int {
	return cmp.Or(cmp.Compare(b.dimension, c.dimension), cmp.Compare(b.size, c.size), cmp.Compare(c.row, b.row))
}

func (lb *labeller) labelLayer(l *styled) (omitted int) {
	bearers := make([]bearer, 0, len(l.Geometries))
	dot := dotSize(l.parts)
	for row, g := range l.Geometries {
		largest := bearer{part: part{dimension: geom.Nothing}}
		eachPart(g, func(p part) {
			if b := (bearer{p, row, p.size()}); b.compare(largest) > 0 {
				largest = b
			}
			if p.dimension == geom.Points {
				lb.take(spot{centre: lb.frame.pixel(p.path[0]), width: dot, height: dot}, 0)
			}
		})
		if largest.dimension != geom.Nothing {
			bearers = append(bearers, largest)
		}
	}
	slices.SortFunc(bearers, func(a, b bearer) int { return b.compare(a) })
	for _, b := range bearers {
		if text := spell(l.Labels.Value(b.row), usualDigits); text != "" && !lb.place(b.part, text) {
			omitted++
		}
	}
	return omitted
}

// place writes the label of a part, if it has room. A polygon needs none if the same text stands in it already, as it
// does when another layer has the same feature.
func (lb *labeller) place(p part, text string) bool {
	for _, f := range labelFonts {
		spots := lb.frame.spots(p, float64(f.measure(text)), float64(f.size))
		if len(spots) > 0 && p.dimension == geom.Areas && lb.standsIn(p, text) {
			return true
		}
		for _, s := range spots {
			isNear := func(other orb.Point) bool { return planar.Distance(other, s.centre) < repeatGap }
			onLine := p.dimension == geom.Lines
			if !lb.isFree(s) || onLine && slices.ContainsFunc(lb.written[text], isNear) {
				continue
			}
			padding := s.height / 4
			if onLine { // lines that run side by side would be hidden by a stack of labels
				padding = s.height
			}
			lb.take(s, padding)
			lb.write(s, f, text)
			return true
		}
	}
	return false
}

// standsIn reports whether a text has been written in a polygon.
func (lb *labeller) standsIn(p part, text string) bool {
	polygon := lb.frame.polygon(p)
	box := polygon.Bound()
	return slices.ContainsFunc(lb.written[text], func(at orb.Point) bool { return box.Contains(at) && planar.PolygonContains(polygon, at) })
}

func (lb *labeller) write(s spot, f font, text string) {
	lb.written[text] = append(lb.written[text], s.centre)
	x, y := s.centre[0], s.centre[1]
	lb.page.printf(`<text x="%.1f" y="%.1f" font-size="%d"`, x, y+0.35*s.height, f.size) // y is that of the baseline
	if s.angle != 0 {
		lb.page.printf(` transform="rotate(%.1f %.1f %.1f)"`, s.angle*180/math.Pi, x, y)
	}
	lb.page.printf(">%s</text>\n", escape(text))
}

// isFree reports whether a spot lies in the frame, and clear of all that is taken.
func (lb *labeller) isFree(s spot) bool {
	for cell := range s.cells(0) {
		if !cell.In(lb.taken.Rect) || lb.taken.AlphaAt(cell.X, cell.Y).A != 0 {
			return false
		}
	}
	return true
}

func (lb *labeller) take(s spot, padding float64) {
	for cell := range s.cells(padding) {
		if cell.In(lb.taken.Rect) {
			lb.taken.Pix[lb.taken.PixOffset(cell.X, cell.Y)] = 1
		}
	}
}

// cells yields those under a spot and a padding around it. It samples so closely that it misses none within, at any angle.
func (s spot) cells(padding float64) iter.Seq[image.Point] {
	return func(yield func(image.Point) bool) {
		const step = 0.7 * cellSize
		sin, cos := math.Sincos(s.angle)
		right, bottom := s.width/2+padding, s.height/2+padding
		for u := -right; u <= right; u += step {
			for v := -bottom; v <= bottom; v += step {
				x, y := s.centre[0]+u*cos-v*sin, s.centre[1]+u*sin+v*cos
				if !yield(image.Pt(int(math.Floor(x/cellSize)), int(math.Floor(y/cellSize)))) {
					return
				}
			}
		}
	}
}
