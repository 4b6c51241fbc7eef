package draw

import (
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
)

// chunk is the size in bytes after which a path starts a new element. Browsers fill one huge path
// far more slowly than the same shapes in several.
const chunk = 8 << 10

// path is the SVG path data of many shapes that look alike.
type path struct {
	full   [][]byte
	data   []byte
	pen    image.Point
	length float64 // in units
}

// next marks the end of a shape: a polygon and its holes must stay in one element.
func (p *path) next() {
	if len(p.data) > chunk {
		p.full, p.data, p.pen = append(p.full, p.data), nil, image.Point{}
	}
}

// line adds an open line. One of a single point shows as a dot, by its round cap.
func (p *path) line(points []image.Point) {
	p.data = append(p.data, 'm')
	p.step(points[0])
	for _, q := range points[1:] {
		p.length += math.Hypot(float64(q.X-p.pen.X), float64(q.Y-p.pen.Y))
		p.step(q)
	}
	if len(points) == 1 {
		p.data = append(p.data, "h0"...)
	}
}

// ring adds a shell or a hole, unless it has shrunk to no area, and reports whether it did. All
// shells turn one way and all holes the other, so shapes that overlap in a path do not cancel.
func (p *path) ring(points []image.Point, hole bool) bool {
	if n := len(points); n > 1 && points[0] == points[n-1] {
		points = points[:n-1]
	}
	area := 0
	for i, a := range points {
		b := points[(i+1)%len(points)]
		area += a.X*b.Y - a.Y*b.X
	}
	if area == 0 {
		return false
	}
	if (area < 0) != hole {
		slices.Reverse(points)
	}
	p.line(points)
	p.data, p.pen = append(p.data, 'z'), points[0]
	return true
}

func (p *path) step(to image.Point) {
	for _, d := range [...]int{to.X - p.pen.X, to.Y - p.pen.Y} {
		if d >= 0 && p.data[len(p.data)-1] != 'm' {
			p.data = append(p.data, ' ')
		}
		p.data = strconv.AppendInt(p.data, int64(d), 10)
	}
	p.pen = to
}

// path writes p with the given attributes.
func (p *page) path(shapes *path, attributes string) {
	for _, data := range append(shapes.full, shapes.data) {
		if len(data) > 0 {
			p.printf(`<path %s d="%s"/>`+"\n", attributes, data)
		}
	}
}

// thin appends the points of a line in units, less those within gap of the one kept before, and
// those that lie on the way straight from it to the next.
func (f *frame) thin(kept []image.Point, line []orb.Point, gap int) []image.Point {
	for i, p := range line {
		q, n := f.unit(p), len(kept)
		if n == 0 {
			kept = append(kept, q)
			continue
		}
		d := q.Sub(kept[n-1])
		if d == (image.Point{}) || d.X*d.X+d.Y*d.Y < gap*gap && i < len(line)-1 {
			continue
		}
		if n > 1 {
			if e := kept[n-1].Sub(kept[n-2]); e.X*d.Y == e.Y*d.X && e.X*d.X+e.Y*d.Y > 0 {
				kept = kept[:n-1]
			}
		}
		kept = append(kept, q)
	}
	return kept
}
