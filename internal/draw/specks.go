package draw

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/geom"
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

// add paints a part of the given size in pixels. Each gets at least one.
func (s *specks) add(p part, bound orb.Bound, size float64, class int) {
	switch {
	case size > 1 && p.dimension == geom.Lines:
		s.trace(p.path, class)
	case size <= 1 || !s.fill(p.path, class):
		s.set(s.frame.pixel(middle(bound)), class)
	}
}

// trace paints the pixels along a line, whose edges are at most speckSize long.
func (s *specks) trace(line []orb.Point, class int) {
	for i := range len(line) - 1 {
		a, b := s.frame.pixel(line[i]), s.frame.pixel(line[i+1])
		for t := 0.0; t <= 1; t += 1.0 / speckSize {
			s.set(orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}, class)
		}
	}
}

// fill paints the pixels whose centres a shell holds, and reports whether there are any.
func (s *specks) fill(shell []orb.Point, class int) (painted bool) {
	ring := make(orb.Ring, 0, 16)
	for _, vertex := range shell {
		ring = append(ring, s.frame.pixel(vertex))
	}
	box := ring.Bound()
	for y := math.Floor(box.Min[1]) + 0.5; y <= box.Max[1]; y++ {
		for x := math.Floor(box.Min[0]) + 0.5; x <= box.Max[0]; x++ {
			if centre := (orb.Point{x, y}); planar.RingContains(ring, centre) {
				s.set(centre, class)
				painted = true
			}
		}
	}
	return painted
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
