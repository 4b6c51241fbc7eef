package directory

import (
	"math"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// verticesPerLocate is how many vertices could be given an edge index in the time that Locate takes on an outline.
const verticesPerLocate = 32

// runsPerLocate is how many runs are read in that time. Only where long edges slant do so many hold one point.
const runsPerLocate = 16

// Locate finds where p lies in a polygon from its rings alone, for a caller who has built no edge index of it.
// It returns Undecided if the layer can have no tree, and once the row has been asked about so often that one would pay.
func (d *Directory) Locate(layer Layer, row int, p geom.Point) Class {
	t := d.plant(layer, minPoints) // which keeps the outlines
	d.changing.RLock()
	defer d.changing.RUnlock()
	if t == nil || t != d.tree.Load() {
		return Undecided
	}
	v := borrowDivider(layer)
	defer v.release()
	o, err := t.outlineOf(layer, row, &v.ringsBuf)
	switch {
	case err != nil, o == nil && len(v.ringsBuf) == 0:
		return Undecided
	case o == nil:
		return LocateInRings(v.ringsBuf, p)
	case o.located.Add(1) > int64(o.vertices/verticesPerLocate):
		return Undecided
	}
	o.index()
	return o.locate(p)
}

// noSide is a right side that no vertex reaches, with which crossChainExactly counts the crossings of the plain ray.
var noSide = math.Inf(1)

// LocateInRings is Locate by reading every edge, which is quickest below MinOutlineVertices.
func LocateInRings(rings [][]geom.Point, p geom.Point) Class {
	var n crossings
	for i := 0; i < len(rings) && n < onChain; i++ {
		n += crossChainExactly(rings[i], p, noSide)
	}
	return n.class()
}

func (o *outline) locate(p geom.Point) Class {
	var n crossings
	read := 0
	ray := geom.Box{MinX: p.X, MinY: p.Y, MaxX: math.MaxFloat64, MaxY: p.Y}
	o.tree.Search(ray, func(i int) bool {
		run := o.runs[i]
		ring := o.rings[run.ring]
		if o.tree.Leaf(i).MinX > p.X { // then its ends tell
			n += crossings(bitmask.Bit(ring[run.first].Y > p.Y) ^ bitmask.Bit(ring[run.last].Y > p.Y))
		} else {
			n += crossChainExactly(ring[run.first:run.last+1], p, noSide)
			read++
		}
		return n < onChain
	})
	if read >= runsPerLocate {
		o.located.Add(int64(read / runsPerLocate))
	}
	return n.class()
}
