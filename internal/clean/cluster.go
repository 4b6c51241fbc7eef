package clean

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/parallel"
)

// A cluster is some rows, cut into faces. Within it, a row goes by its position among them.
type cluster struct {
	cut.Subdivision
	rows     []int
	disputed []int          // the faces that are overlaps or narrow gaps
	around   [][]cut.Border // the borders that have such a face on their left
	cutter   *cut.Cutter
	metrics  ground.Metrics
}

// nobody is the owner of a face that is in no row, or not yet.
const nobody = -1

// eachCluster cuts each cluster of a survey, and calls do with it and its number, on all workers.
func (c *coverage) eachCluster(s *survey, do func(i int, k *cluster) error) error {
	err := parallel.Each(c.Workers, len(s.clusters), func(i int) error {
		k := &cluster{rows: s.clusters[i], cutter: c.cutter(1), metrics: ground.Metrics{Surface: c.Surface}}
		shapes := make([]*geom.Shape, len(k.rows))
		for position, row := range k.rows {
			shapes[position] = c.shapes[row]
		}
		k.Subdivision = k.cutter.Subdivide(shapes)
		if err := c.ctx.Err(); err != nil {
			return err
		}
		k.findDisputed(s.gapEdges)
		return do(i, k)
	})
	return cmp.Or(c.ctx.Err(), err)
}

// findDisputed lists the disputed faces. One that no row of the cluster covers may hold other rows, so it is a gap only if
// the survey has all its borders as a gap's.
func (k *cluster) findDisputed(gapEdges map[geom.Segment]bool) {
	k.around = make([][]cut.Border, len(k.Covers))
	settled := make([]bool, len(k.Covers))
	k.eachSide(func(b cut.Border) {
		cover := len(k.Covers[b.Left])
		settled[b.Left] = settled[b.Left] || cover == 1 || cover == 0 && !gapEdges[b.Segment]
		if !settled[b.Left] {
			k.around[b.Left] = append(k.around[b.Left], b)
		}
	})
	for face := 1; face < len(k.Covers); face++ {
		if !settled[face] {
			k.disputed = append(k.disputed, face)
		}
	}
}

// eachSide calls visit with each border, both ways.
func (k *cluster) eachSide(visit func(cut.Border)) {
	for _, b := range k.Borders {
		visit(b)
		visit(b.Reversed())
	}
}

func (k *cluster) polygonOf(face int) orb.MultiPolygon { return k.cutter.Bounded(k.around[face]) }

// mended returns the shape of each row, once the disputed faces have been given away.
func (k *cluster) mended() []*geom.Shape {
	owners := k.owners()
	outlines := make([][]cut.Border, len(k.rows))
	k.eachSide(func(b cut.Border) {
		if owner := owners[b.Left]; owner != nobody && owner != owners[b.Right] {
			outlines[owner] = append(outlines[owner], b)
		}
	})
	shapes := make([]*geom.Shape, len(k.rows))
	for i, outline := range outlines {
		shapes[i] = geom.ShapeOf(k.cutter.Bounded(outline))
	}
	return shapes
}

// owners returns the row that gets each face.
//
// Overlaps are settled from their rims inward, in waves. Those of a wave go by the owners before it, so their order does not
// matter. An overlap that no wave reaches borders on none of its rows, and goes to the first. Gaps come last.
func (k *cluster) owners() []int {
	owners := slices.Repeat([]int{nobody}, len(k.Covers))
	for face, cover := range k.Covers {
		if len(cover) == 1 {
			owners[face] = cover[0]
		}
	}
	isOpen := func(face int) bool { return owners[face] == nobody && len(k.Covers[face]) > 1 }
	overlaps := slices.DeleteFunc(slices.Clone(k.disputed), func(face int) bool { return !isOpen(face) })
	for wave := overlaps; len(wave) > 0; {
		var next []int
		for i, winner := range k.winners(wave, owners) {
			owners[wave[i]] = winner
			for _, b := range k.around[wave[i]] {
				if winner != nobody {
					next = append(next, b.Right)
				}
			}
		}
		slices.Sort(next)
		wave = slices.DeleteFunc(slices.Compact(next), func(face int) bool { return !isOpen(face) })
	}
	for _, face := range overlaps {
		if isOpen(face) {
			owners[face] = k.Covers[face][0]
		}
	}
	gaps := slices.DeleteFunc(slices.Clone(k.disputed), func(face int) bool { return owners[face] != nobody })
	for i, winner := range k.winners(gaps, owners) {
		owners[gaps[i]] = winner
	}
	return owners
}

// winners returns for each face the row that has the longest border with it, or nobody. An overlap can only go to a row that
// covers it. Ties go to the first row.
func (k *cluster) winners(faces, owners []int) []int {
	const tie = 1e-9 // lengths that differ by a smaller share are equal but for rounding
	winners := make([]int, len(faces))
	lengths := map[int]float64{}
	for i, face := range faces {
		clear(lengths)
		longest := 0.0
		for _, b := range k.around[face] {
			owner, cover := owners[b.Right], k.Covers[face]
			if owner != nobody && (len(cover) == 0 || slices.Contains(cover, owner)) {
				lengths[owner] += k.metrics.Length(b.Segment)
				longest = max(longest, lengths[owner])
			}
		}
		winners[i] = nobody
		for owner, length := range lengths {
			if length >= longest*(1-tie) && (winners[i] == nobody || owner < winners[i]) {
				winners[i] = owner
			}
		}
	}
	return winners
}
