package draw

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/geom"
)

const (
	// crowd is the number of parts beyond which a layer's smallest ones are drawn as pixels.
	crowd = 20000
	// speckSize is the size in pixels up to which a part of a crowd has no shape worth a path.
	speckSize = 4
)

// specks is a bitmap for parts too many and too small for paths. A million of them take a browser
// no longer than a thousand.
type specks struct {
	frame *frame
	image *image.Paletted // index 0 is clear; class i has index i+1
}

func newSpecks(f *frame, colours []colour) *specks {
	indexed := color.Palette{color.Transparent}
	for _, c := range colours {
		indexed = append(indexed, c.rgba())
	}
	return &specks{f, image.NewPaletted(image.Rect(0, 0, f.width, f.height), indexed)}
}

// add paints the pixels whose centres a polygon holds, or those of a line's vertices. Every part
// gets at least one pixel.
func (s *specks) add(p part, bound orb.Bound, class int) {
	if p.dimension != geom.Areas {
		for _, vertex := range p.path {
			s.set(s.frame.pixel(vertex), class)
		}
		return
	}
	var room [16]orb.Point
	ring := orb.Ring(room[:0])
	for _, vertex := range p.path {
		ring = append(ring, s.frame.pixel(vertex))
	}
	box, painted := ring.Bound(), false
	for y := float64(int(box.Min[1])) + 0.5; y <= box.Max[1]; y++ {
		for x := float64(int(box.Min[0])) + 0.5; x <= box.Max[0]; x++ {
			if centre := (orb.Point{x, y}); planar.RingContains(ring, centre) {
				s.set(centre, class)
				painted = true
			}
		}
	}
	if !painted {
		s.set(s.frame.pixel(middle(bound)), class)
	}
}

func (s *specks) set(p orb.Point, class int) {
	s.image.SetColorIndex(min(int(p[0]), s.frame.width-1), min(int(p[1]), s.frame.height-1), uint8(class+1))
}

func (s *specks) write(p *page) {
	var file bytes.Buffer
	_ = png.Encode(&file, s.image) // fails only for an image without pixels or colours
	p.printf(`<image width="%d" height="%d" style="image-rendering:pixelated" href="data:image/png;base64,%s"/>`+"\n",
		s.frame.width*grain, s.frame.height*grain, base64.StdEncoding.EncodeToString(file.Bytes()))
}
