package generalize

// Rounding takes each vertex to the centre of its pixel on a grid. That alone may take a vertex across an edge, or off an
// edge that it lay on. It can do so only where the edge passes through the pixel of that vertex, a hot pixel.
//
// Snap rounding sends an edge through the centre of every hot pixel that it meets. Here the edge is then pulled taut, as in
// Milenkovic's shortest path rounding: it bends only at the centres that would else be on the wrong side of it, or touch it.
// Most edges stay straight. Edges that did not cross still do not, but they may come to run along each other, as where a slit
// closes. The arrangement then tells what area is left of that polygon.

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/parallel"
)

// A Grid is the numbers that have so many decimals. Its value is 10 to that power.
type Grid float64

// MaxDecimals is the most that a grid may have.
const MaxDecimals = 15

// GridOf returns the grid of a number of decimals.
func GridOf(decimals int) Grid { return Grid(math.Pow10(decimals)) }

// Round returns the double that stands for the nearest number of the grid. Its shortest text has no more decimals.
func (g Grid) Round(x float64) float64 {
	steps := x * float64(g)
	if !(math.Abs(steps) < 1<<53) { // doubles are further apart than the grid's numbers
		return x
	}
	return math.Round(steps)/float64(g) + 0 // the sum turns -0 into 0
}

// Point rounds both coordinates.
func (g Grid) Point(p geom.Point) geom.Point { return geom.Point{X: g.Round(p.X), Y: g.Round(p.Y)} }

// touching is the distance within which a vertex counts as lying on an edge. Doubles can seldom put it exactly there.
func (g Grid) touching() float64 { return 1 / (1024 * float64(g)) }

// Rounded is where the edges of a layer bend. It is safe for concurrent use.
type Rounded struct {
	Area  float64 // between the rings as they were and as they are; a shared border counts once
	bends map[geom.Segment][]geom.Point
}

// Bends returns the points of the grid that an edge of the layer is to pass through, between its rounded ends.
func (r *Rounded) Bends(edge geom.Segment) []geom.Point { return r.bends[edge] }

// Edges that run along each other all bend at each other's vertices, so a small layer could fill any memory.
const (
	bendsPerVertex = 64
	spareBends     = 1 << 20
)

var errTooManyBends = misuse.Limitf("rounding would add over %d vertices for each that there is, "+
	"since very many edges run along each other within the last decimal", bendsPerVertex)

// Round finds where edges must bend, so that no vertex changes sides and none leaves an edge. It fails only if that takes
// too many bends.
func (l *Layer) Round(grid Grid) (*Rounded, error) {
	const taskArcs = 256
	n := newNetwork(l)
	hot := newHotPixels(n.places, grid, l.Workers)
	tasks := make([]Rounded, (n.numArcs()+taskArcs-1)/taskArcs)
	var added atomic.Int64
	limit := bendsPerVertex*int64(l.vertices) + spareBends
	err := parallel.Each(max(l.Workers, 1), len(tasks), func(task int) error {
		r := router{network: n, hotPixels: hot, Rounded: Rounded{bends: map[geom.Segment][]geom.Point{}}}
		for arc := task * taskArcs; arc < min((task+1)*taskArcs, n.numArcs()); arc++ {
			for edge := n.starts[arc]; edge < n.starts[arc+1]-1 && !l.cancelled(); edge++ {
				if bends := r.route(edge); bends > 0 && added.Add(int64(bends)) > limit {
					return errTooManyBends
				}
			}
		}
		tasks[task] = r.Rounded
		return nil
	})
	if err != nil {
		return nil, err
	}
	all := &Rounded{bends: map[geom.Segment][]geom.Point{}}
	for _, task := range tasks {
		all.Area += task.Area
		for edge, bends := range task.bends {
			back := slices.Clone(bends)
			slices.Reverse(back)
			all.bends[edge] = bends
			all.bends[geom.Segment{A: edge.B, B: edge.A}] = back
		}
	}
	return all, nil
}

// hotPixels is the pixels that hold a vertex.
type hotPixels struct {
	grid    Grid
	centres []geom.Point
	hulls   [][]geom.Point // of the vertices in each
	tree    pointTree
}

func newHotPixels(vertices []geom.Point, grid Grid, workers int) *hotPixels {
	centres := geom.NewPointSet(len(vertices))
	hulls := make([][]geom.Point, 0, len(vertices))
	for i, p := range vertices {
		if pixel := int(centres.Add(grid.Point(p))); pixel < len(hulls) {
			hulls[pixel] = append(hulls[pixel], p)
		} else {
			hulls = append(hulls, vertices[i:i+1:i+1])
		}
	}
	for pixel, points := range hulls {
		if len(points) > 3 {
			hulls[pixel] = geom.ConvexHull(points)
		}
	}
	return &hotPixels{grid, centres.Points, hulls, newPointTree(centres.Points, workers)}
}

// A post is the centre of a hot pixel that an edge meets, with the sides of the edge that the pixel's vertices were on.
// One that lay on the edge was on both.
type post struct {
	at          geom.Point
	left, right bool
}

// A router finds the ways of some edges.
type router struct {
	*network
	*hotPixels
	Rounded
	posts []post
	way   []geom.Point
}

// route finds the way of the edge at a position of the arcs, and returns how many bends it has.
func (r *router) route(position int) int {
	edge := geom.Segment{A: r.points[position], B: r.points[position+1]}
	plain := geom.Segment{A: r.grid.Point(edge.A), B: r.grid.Point(edge.B)}
	if plain.A == plain.B {
		return 0
	}
	r.way = append(r.way[:0], plain.A)
	// All the posts of a level or upright edge lie on it. Only a ring needs them as vertices, to match its neighbours.
	mayBend := plain.A.X != plain.B.X && plain.A.Y != plain.B.Y || r.isOnRing(position)
	if mayBend && r.findPosts(edge, plain) {
		slices.SortFunc(r.posts, func(p, q post) int { return compareAlong(plain, p.at, q.at) })
		r.pullTaut(plain, r.posts)
		r.bends[edge] = slices.Clone(r.way[1:])
	}
	r.way = append(r.way, plain.B)
	r.Area += r.areaMoved(position, edge, r.way)
	return len(r.way) - 2
}

// compareAlong orders the centres of the pixels along a segment, which make a staircase.
func compareAlong(s geom.Segment, p, q geom.Point) int {
	return cmp.Or(cmp.Compare(p.X, q.X)*cmp.Compare(s.B.X, s.A.X), cmp.Compare(p.Y, q.Y)*cmp.Compare(s.B.Y, s.A.Y))
}

// findPosts lists those of an edge, and reports whether any of them keeps it from being rounded plainly.
func (r *router) findPosts(edge, plain geom.Segment) (spoilt bool) {
	r.posts = r.posts[:0]
	between := plain.Box()
	r.tree.along(edge, 0.5/float64(r.grid), func(pixel int32) bool {
		p, hull := post{at: r.centres[pixel]}, r.hulls[pixel]
		if p.at == plain.A || p.at == plain.B || !between.Covers(p.at.Box()) {
			return true
		}
		for _, vertex := range hull {
			side := r.sideOf(edge, vertex)
			p.left = p.left || side != geom.Right
			p.right = p.right || side != geom.Left
		}
		r.posts = append(r.posts, p)
		unchanged := len(hull) == 1 && (edge == plain && hull[0] == p.at || edge.Covers(hull[0]) && plain.Covers(p.at))
		spoilt = spoilt || !unchanged && r.isInTheWay(plain, p)
		return true
	})
	return spoilt
}

// sideOf returns the side of a segment's line that a point is on, or Straight if it touches it.
func (r *router) sideOf(s geom.Segment, p geom.Point) geom.Turn {
	if _, left := rulerOf(s).measure(p); math.Abs(left) < r.grid.touching() {
		return geom.Straight
	}
	return geom.Orient(s.A, s.B, p)
}

// isInTheWay reports whether a post touches a segment, or is on the wrong side of it.
func (r *router) isInTheWay(s geom.Segment, p post) bool {
	side := r.sideOf(s, p.at)
	return p.left && side != geom.Left || p.right && side != geom.Right
}

// pullTaut appends the bends of the shortest way between the ends of a segment that passes some posts on their sides. That
// goes by the post which is farthest on the wrong side. Of equals it takes the one nearest the middle, to halve the work.
func (r *router) pullTaut(s geom.Segment, posts []post) {
	ruler, slack := rulerOf(s), slackOf(s, 0)
	worst, most := -1, 0.0
	for i, p := range posts {
		if !r.isInTheWay(s, p) {
			continue
		}
		_, left := ruler.measure(p.at)
		wrong := math.Abs(left)
		if p.left && p.right {
			wrong = math.Inf(1) // any way goes through it
		}
		if worst < 0 || wrong > most+slack || wrong >= most-slack && 2*i <= len(posts) {
			worst, most = i, max(most, wrong)
		}
	}
	if worst >= 0 {
		bend := posts[worst].at
		r.pullTaut(geom.Segment{A: s.A, B: bend}, posts[:worst])
		r.way = append(r.way, bend)
		r.pullTaut(geom.Segment{A: bend, B: s.B}, posts[worst+1:])
	}
}

// Mend returns the valid area that is left of valid polygons, given their rounded and bent rings. That may be nil.
//
// What is decided in floating point may let two edges cross after all. The area then has a vertex off the grid, and is
// rounded again by itself.
func (g Grid) Mend(cutter *cut.Cutter, polygons orb.Geometry) orb.Geometry {
	const maxRounds = 16
	area := cutter.OddArea(polygons)
	for range maxRounds {
		l := Layer{Cancelled: cutter.Cancelled}
		l.addGeometry(area)
		if !slices.ContainsFunc(l.paths, g.misses) {
			break
		}
		rounded, err := l.Round(g)
		if err != nil { // the area is valid as it is
			break
		}
		area = cutter.OddArea(withPaths(area, func(ring []orb.Point, _ geom.Dimension) []orb.Point {
			var way []geom.Point
			for i, p := range geom.AsPoints(ring) {
				way = append(way, rounded.Bends(geom.Segment{A: geom.PointOf(ring[max(i-1, 0)]), B: p})...)
				way = append(way, g.Point(p))
			}
			return geom.AsOrbPoints(way)
		}))
	}
	return area
}

// misses reports whether a path has a vertex off the grid.
func (g Grid) misses(p path) bool {
	return slices.ContainsFunc(p.points, func(vertex geom.Point) bool { return g.Point(vertex) != vertex })
}
