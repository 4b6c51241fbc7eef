package decompose

import "github.com/polyq/polyq/internal/geom"

// Mixed cuts a polygon into rectangles, which their boxes describe without waste, and anticlockwise
// triangles. Each trapezoid gives the widest rectangle that it holds, and up to two triangles. Unlike
// the other decompositions, this one needs new corners, which are rounded by a few ulps.
func Mixed(shape *geom.Shape) (rectangles []geom.Box, triangles [][3]geom.Point, err error) {
	trapezoids, err := Trapezoids(shape)
	if err != nil {
		return nil, nil, err
	}
	// addQuadrilateral adds those of its two triangles that have area.
	addQuadrilateral := func(a, b, c, d geom.Point) {
		for _, t := range [][3]geom.Point{{a, b, c}, {a, c, d}} {
			if geom.Orient(t[0], t[1], t[2]) == geom.Left {
				triangles = append(triangles, t)
			}
		}
	}
	for _, t := range trapezoids {
		c := t.corners(shape.Vertices())
		r := geom.Box{MinX: max(c[0].X, c[3].X), MinY: c[0].Y, MaxX: min(c[1].X, c[2].X), MaxY: c[2].Y}
		if r.MinX >= r.MaxX {
			addQuadrilateral(c[0], c[1], c[2], c[3])
			continue
		}
		rectangles = append(rectangles, r)
		addQuadrilateral(c[0], geom.Point{X: r.MinX, Y: r.MinY}, geom.Point{X: r.MinX, Y: r.MaxY}, c[3])
		addQuadrilateral(geom.Point{X: r.MaxX, Y: r.MinY}, c[1], c[2], geom.Point{X: r.MaxX, Y: r.MaxY})
	}
	return rectangles, triangles, nil
}
