package draw

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// grain is how many units of a path make a pixel. Whole units are short to write.
const grain = 4

// minHeight leaves room for a flat extent, or one of no size.
const minHeight = 80

// frame maps an extent to a rectangle of pixels. Lengths in the plane are kept as halves, which
// cannot overflow.
type frame struct {
	width, height int
	extent        geom.Box
	half          float64 // of the extent's longer side
	span          float64 // that side in pixels
	left, top     float64 // the offsets that centre the extent
}

// newFrame returns a frame of the given width, and of no more height than the extent needs.
func newFrame(extent geom.Box, width, maxHeight int) frame {
	f := frame{width: width, height: minHeight, extent: extent, half: 1}
	dx, dy := extent.MaxX/2-extent.MinX/2, extent.MaxY/2-extent.MinY/2
	var across, down float64
	if !extent.Empty() && max(dx, dy) > 0 {
		f.half = max(dx, dy)
		f.span = min(float64(width)/(dx/f.half), float64(maxHeight)/(dy/f.half))
		across, down = dx/f.half*f.span, dy/f.half*f.span
		f.height = max(minHeight, int(math.Round(down)))
	}
	f.left, f.top = math.Floor((float64(width)-across)/2), (float64(f.height)-down)/2
	return f
}

// pixel returns where p lies in the frame, y downward.
func (f *frame) pixel(p orb.Point) orb.Point {
	return orb.Point{
		f.left + float64((p[0]/2-f.extent.MinX/2)/f.half*f.span),
		f.top + float64((f.extent.MaxY/2-p[1]/2)/f.half*f.span),
	}
}

// unit returns the point of the grid of units that is nearest to p.
func (f *frame) unit(p orb.Point) image.Point {
	p = f.pixel(p)
	return image.Pt(int(math.Round(p[0]*grain)), int(math.Round(p[1]*grain)))
}

// size returns the longer side of a bound in pixels.
func (f *frame) size(b orb.Bound) float64 {
	return max(b.Max[0]/2-b.Min[0]/2, b.Max[1]/2-b.Min[1]/2) / f.half * f.span
}

func middle(b orb.Bound) orb.Point {
	return orb.Point{b.Min[0]/2 + b.Max[0]/2, b.Min[1]/2 + b.Max[1]/2}
}

// within lets content write in the units of a frame whose corner is at the given pixel.
func (p *page) within(x, y int, content func()) {
	p.printf(`<g transform="translate(%d %d) scale(%g)" stroke-linejoin="round" stroke-linecap="round">`+"\n",
		x, y, 1.0/grain)
	content()
	p.printf("</g>\n")
}
