package coverage

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
)

const (
	samplesPerLoad = 256
	buffersPerLoad = 128 // the buffers of so many tiles take the memory of one load
)

// sample is every so-manyth vertex of some polygons, and the box around them all.
type sample struct {
	points []orb.Point
	box    geom.Box
	stride int
	skip   int // the vertices to pass before the next is taken
}

func newSample(load int) sample {
	return sample{box: geom.EmptyBox(), stride: max(load/samplesPerLoad, 1)}
}

func (s *sample) add(polygon orb.Polygon) {
	s.box = s.box.Union(geom.BoxOf(polygon.Bound()))
	for _, ring := range polygon {
		for ; s.skip < len(ring); s.skip += s.stride {
			s.points = append(s.points, ring[s.skip])
		}
		s.skip -= len(ring)
	}
}

// tile is a node of a k-d tree. It has either two halves or a bin.
type tile struct {
	box    geom.Box
	halves []*tile
	bin    *bin
}

// divide returns bins of about a load each, which hold what the kept polygons have in tiles that do not overlap.
func (c *Collector) divide() (bins []*bin, err error) {
	if c.kept.vertices <= c.load {
		return []*bin{&c.kept}, nil
	}
	root := newTile(c.sample.box, c.sample.points, func() *bin {
		b := &bin{file: &c.file, limit: c.kept.limit / buffersPerLoad}
		bins = append(bins, b)
		return b
	})
	var cutter cut.Cutter
	var leaves []*tile
	err = c.kept.each(func(group int, polygon orb.Polygon) error {
		leaves = root.appendLeaves(leaves[:0], geom.BoxOf(polygon.Bound()))
		if len(leaves) == 1 {
			return leaves[0].bin.add(group, polygon)
		}
		return cmp.Or(clipToTiles(&cutter, leaves, group, polygon), c.ctx.Err())
	})
	return bins, err
}

// newTile halves a box at the median of its sample, across the sample's longer side, until each part has a load.
func newTile(box geom.Box, points []orb.Point, newBin func() *bin) *tile {
	if len(points) <= samplesPerLoad {
		return &tile{box: box, bin: newBin()}
	}
	spread := orb.MultiPoint(points).Bound()
	axis := 0
	if spread.Top()-spread.Bottom() > spread.Right()-spread.Left() {
		axis = 1
	}
	slices.SortStableFunc(points, func(p, q orb.Point) int { return cmp.Compare(p[axis], q[axis]) })
	middle := len(points) / 2
	low, high := box.Orb(), box.Orb()
	low.Max[axis] = points[middle][axis]
	high.Min[axis] = points[middle][axis]
	return &tile{box: box, halves: []*tile{
		newTile(geom.BoxOf(low), points[:middle], newBin),
		newTile(geom.BoxOf(high), points[middle:], newBin),
	}}
}

// appendLeaves appends the tiles with bins that share an area with a box. A tile without width is never among them.
func (t *tile) appendLeaves(leaves []*tile, box geom.Box) []*tile {
	if shared := t.box.Intersection(box); !(shared.MinX < shared.MaxX && shared.MinY < shared.MaxY) {
		return leaves
	}
	if t.bin != nil {
		return append(leaves, t)
	}
	for _, half := range t.halves {
		leaves = half.appendLeaves(leaves, box)
	}
	return leaves
}

// clipToTiles adds to each tile its part of a polygon. Polygons that share an edge round its crossing of a tile's
// side alike, so a tiling stays one.
func clipToTiles(cutter *cut.Cutter, tiles []*tile, group int, polygon orb.Polygon) error {
	shape, err := geom.NewShape(polygon)
	if err != nil {
		return err
	}
	for _, t := range tiles {
		window, err := geom.NewShape(t.box.Orb())
		if err != nil {
			return err
		}
		var parts Patches
		parts.addPolygons(group, cutter.Intersect(shape, window))
		for _, part := range parts.Geometries {
			if err := t.bin.add(group, part.(orb.Polygon)); err != nil {
				return err
			}
		}
	}
	return nil
}
