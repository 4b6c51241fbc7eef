package landscape

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Parcel is a piece of land.
type Parcel struct {
	Polygon orb.Polygon
	// Code is unique: the number of the block, then that of the parcel in it.
	Code    string
	LandUse string
}

const (
	// plotsPerBlock is the mean that the number of blocks aims at.
	plotsPerBlock = 20
	// bendEvery is the most cells that a border runs straight: few enough that the warp cannot push
	// one border across another.
	bendEvery = 8
)

// landUses lists the commoner uses more than once.
var landUses = [...]string{
	"arable", "arable", "arable", "pasture", "pasture", "pasture",
	"orchard", "vineyard", "woodland", "woodland", "scrub", "residential",
}

// Parcels yields exactly n parcels that tile the square, in constant memory and linear time.
// Neighbours have the same vertices along the border that they share.
//
// The square is a grid of blocks, each cut into plots along a lattice, which is then warped.
func (l Landscape) Parcels(n int) iter.Seq[Parcel] {
	return func(yield func(Parcel) bool) {
		if n <= 0 {
			return
		}
		c := l.cadastre(n)
		uses := l.random(forLandUse)
		var plots []plot
		for i := range c.blocks * c.blocks {
			block := node{i % c.blocks, i / c.blocks}
			var pegs pegs
			// The block itself comes last, so that its plots are the ones left over.
			for _, d := range [...]node{{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {0, 0}} {
				plots = c.plots(plots, node{block.x + d.x, block.y + d.y})
				pegs.add(plots, node{d.x * blockCells, d.y * blockCells})
			}
			for j, p := range plots {
				parcel := Parcel{
					Polygon: orb.Polygon{c.outline(block, p, &pegs)},
					Code:    fmt.Sprintf("%04d/%02d", i+1, j+1),
					LandUse: landUses[uses.below(len(landUses))],
				}
				if !yield(parcel) {
					return
				}
			}
		}
	}
}

// cadastre is a plan from which any block can be drawn without the others.
type cadastre struct {
	Landscape
	survey          survey
	parcels, blocks int // blocks counts along one side
}

func (l Landscape) cadastre(parcels int) cadastre {
	blocks := max(1, int(math.Round(math.Sqrt(float64(parcels)/plotsPerBlock))))
	return cadastre{l, l.survey(0.02 / float64(blocks*blockCells)), parcels, blocks}
}

// plots returns the plots of a block, or none if it lies outside the square.
func (c cadastre) plots(room []plot, block node) []plot {
	if min(block.x, block.y) < 0 || max(block.x, block.y) >= c.blocks {
		return room[:0]
	}
	i := block.y*c.blocks + block.x
	return divide(room, c.parcelsBefore(i+1)-c.parcelsBefore(i), c.random(forPlots).fork(i))
}

// parcelsBefore returns how many parcels the first i blocks hold. It strays from an even share by
// less than one block's worth, so that some blocks are crowded and none is empty.
func (c cadastre) parcelsBefore(i int) int {
	total := c.blocks * c.blocks
	even := int(int64(i) * int64(c.parcels) / int64(total))
	if i == 0 || i == total {
		return even
	}
	r, stray := c.random(forQuotas).fork(i), c.parcels/total*2/5
	return even - stray + r.below(2*stray+1)
}

// outline walks round a plot. Whether a node becomes a vertex depends only on the node and the
// direction of the border, so the plot on the other side decides alike.
func (c cadastre) outline(block node, p plot, pegs *pegs) orb.Ring {
	var cornerRoom [6]node
	var ringRoom [32]orb.Point
	corners, ring := p.corners(&cornerRoom), ringRoom[:0]
	for i, at := range corners {
		to := corners[(i+1)%len(corners)]
		dx, dy := cmp.Compare(to.x, at.x), cmp.Compare(to.y, at.y)
		for ; at != to; at = (node{at.x + dx, at.y + dy}) {
			if pegs.has(at) || (at.x*dx+at.y*dy)%bendEvery == 0 {
				ring = append(ring, c.place(node{block.x*blockCells + at.x, block.y*blockCells + at.y}))
			}
		}
	}
	return slices.Concat(ring, ring[:1])
}

// place returns the coordinates of a node.
func (c cadastre) place(n node) orb.Point {
	return c.survey.point(c.warp(0, n.x, n.y), c.warp(1, n.y, n.x))
}

// warp returns one coordinate of a node in the unit square. The shift fades towards the two sides
// that it could move.
func (c cadastre) warp(axis, along, across int) float64 {
	cells := c.blocks * blockCells
	fromSide := float64(min(along, cells-along))
	if fromSide == 0 {
		return float64(along / cells)
	}
	peg := c.random(forPegs).fork(axis).fork(along).fork(across)
	shift := peg.between(-0.2, 0.2)
	for i, wave := range [...]struct{ length, height float64 }{{24, 2.4}, {72, 10}} {
		noise := c.random(forWarp).fork(2*i+axis).noise(float64(along)/wave.length, float64(across)/wave.length)
		shift += float64(noise * wave.height * min(1, fromSide/wave.length))
	}
	return (float64(along) + shift) / float64(cells)
}
