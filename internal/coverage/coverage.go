// Package coverage finds the ground that each of some groups of polygons covers, in bounded memory, however many
// polygons come and in whatever order.
//
// Polygons are collected until they make a load. If they tile the ground, their shared edges cancel (border.go), and
// only an outline is kept, which later loads cancel further. Any other load is united, group by group. The unions go
// into a bin, which spills to a temporary file if it grows large. If in the end the bin holds more than a load, the
// plane is cut into tiles of about a load each. The polygons are clipped to those, and each tile is united alone.
//
// Loads and tiles depend only on the polygons and their order, and so does every bit of the result.
package coverage

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/spill"
	"github.com/polyq/polyq/processor"
)

// loadVertices is how many vertices are united at a time.
const loadVertices = 1 << 19

// tilingRest is the most of a load's edges that may be left, for it to be kept as an outline.
const tilingRest = 1.0 / 4

// restingLoads is how many loads go into the bin as they are, after one whose union was hardly smaller.
const restingLoads = 7

// Patches is geometries, each of a group.
type Patches struct {
	Groups     []int
	Geometries []orb.Geometry
}

func (p *Patches) add(group int, g orb.Geometry) {
	p.Groups = append(p.Groups, group)
	p.Geometries = append(p.Geometries, g)
}

// addPolygons adds each polygon of a union.
func (p *Patches) addPolygons(group int, g orb.Geometry) {
	geom.EachPolygon(g, func(polygon orb.Polygon) { p.add(group, polygon) })
}

// Collector collects polygons. It is for one goroutine, and must be closed.
type Collector struct {
	ctx     context.Context
	workers int
	load    int // in vertices

	fresh    Patches
	vertices int    // of fresh
	resting  int    // how many more loads are not to be united
	outline  border // of the loads that were tilings
	spare    border // of one load
	file     spill.File
	kept     bin
	sample   sample // of kept
}

// New returns an empty collector, which unites on so many goroutines; 0 is one for every core.
func New(ctx context.Context, workers int) *Collector {
	return newCollector(ctx, workers, loadVertices)
}

func newCollector(ctx context.Context, workers, load int) *Collector {
	c := &Collector{ctx: ctx, workers: workers, load: load, sample: newSample(load)}
	c.file.Reason = "so many polygons need a temporary file, to count their area once"
	c.kept = bin{file: &c.file, limit: load * bytesPerVertex}
	return c
}

// Add adds the polygons of a valid geometry to a group. The collector may keep the geometry, which must not change.
func (c *Collector) Add(group int, g orb.Geometry) error {
	c.fresh.addPolygons(group, g)
	c.vertices += geom.CountVertices(g)
	if c.vertices < c.load {
		return nil
	}
	switch {
	case c.resting > 0:
		c.resting--
		return c.keep(c.takeFresh())
	case c.outlineFresh():
		if 2*c.outline.live < c.load {
			return nil
		}
		return c.keep(c.takeOutline())
	}
	before := c.vertices
	united, err := c.unite(c.takeFresh())
	if err != nil {
		return err
	}
	if 2*geom.CountVertices(orb.Collection(united.Geometries)) > before {
		c.resting = restingLoads
	}
	return c.keep(united)
}

func (c *Collector) takeFresh() Patches {
	fresh := c.fresh
	c.fresh = Patches{}
	c.vertices = 0
	return fresh
}

// outlineFresh moves the fresh polygons into the outline if most of their edges cancel, and reports whether it did.
func (c *Collector) outlineFresh() bool {
	c.spare.reset(c.vertices)
	for i, g := range c.fresh.Geometries {
		c.spare.addPolygon(c.fresh.Groups[i], g.(orb.Polygon))
	}
	if float64(c.spare.live) > tilingRest*float64(c.vertices) {
		return false
	}
	if c.outline.heads == nil {
		c.outline.reset(c.vertices)
	}
	c.outline.addAll(&c.spare)
	c.takeFresh()
	return true
}

// takeOutline empties the outline, and returns the polygons within it. They are wrong if the work is cancelled.
func (c *Collector) takeOutline() (within Patches) {
	cutter := cut.Cutter{Cancelled: func() bool { return c.ctx.Err() != nil }}
	c.outline.eachGroup(func(group int, curves [][]geom.Point) {
		union, _ := cutter.Enclosed(curves, false)
		within.addPolygons(group, union)
	})
	c.outline = border{}
	return within
}

// keep puts polygons into the bin.
func (c *Collector) keep(patches Patches) error {
	for i, g := range patches.Geometries {
		polygon := g.(orb.Polygon)
		c.sample.add(polygon)
		if err := c.kept.add(patches.Groups[i], polygon); err != nil {
			return err
		}
	}
	return c.ctx.Err()
}

// unite returns the polygons of each group's union, in the order of the groups.
func (c *Collector) unite(patches Patches) (united Patches, err error) {
	workers := processor.Workers(c.workers)
	layer, err := processor.New(patches.Geometries, processor.Invalid(processor.Trust), workers)
	if err != nil {
		return united, err
	}
	rowsOf := map[int][]int{}
	for row, group := range patches.Groups {
		rowsOf[group] = append(rowsOf[group], row)
	}
	groups := slices.Sorted(maps.Keys(rowsOf))
	rows := make([][]int, len(groups))
	for i, group := range groups {
		rows[i] = rowsOf[group]
	}
	for union, err := range processor.Dissolve(c.ctx, layer, rows, workers) {
		if err != nil {
			return united, err
		}
		united.addPolygons(groups[union.Index], union.Geometry)
	}
	return united, nil
}

// Finish calls visit with some polygons at a time. Over all the calls, those of a group cover just what was added
// to it, and no two of them overlap.
func (c *Collector) Finish(visit func(Patches) error) error {
	visitUnion := func(patches Patches) error {
		united, err := c.unite(patches)
		if err != nil {
			return err
		}
		return visit(united)
	}
	allOutlined := c.outlineFresh()
	within := c.takeOutline()
	switch {
	case c.ctx.Err() != nil:
		return c.ctx.Err()
	case c.kept.vertices == 0 && allOutlined:
		return visit(within)
	case c.kept.vertices == 0 && len(within.Groups) == 0:
		return visitUnion(c.takeFresh())
	}
	if err := cmp.Or(c.keep(within), c.keep(c.takeFresh())); err != nil {
		return err
	}
	bins, err := c.divide()
	if err != nil {
		return err
	}
	for _, b := range bins {
		var patches Patches
		err := b.each(func(group int, polygon orb.Polygon) error {
			patches.add(group, polygon)
			return nil
		})
		if err := cmp.Or(err, c.ctx.Err()); err != nil {
			return err
		}
		if err := visitUnion(patches); err != nil {
			return err
		}
	}
	return nil
}

// Close removes the temporary file, if there is one.
func (c *Collector) Close() { c.file.Close() }
