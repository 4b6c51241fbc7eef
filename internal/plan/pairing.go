package plan

// The processor knows only rows. It yields pairs of them, and the workers gather the columns of both sides by those.

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// A match is a result of any job that pairs rows.
type match struct {
	processor.Pair
	finding float64      // the value of the job's own field: see findingColumn
	piece   orb.Geometry // may be nil
}

// A pairing is a job whose results are pairs of rows.
type pairing struct {
	sweep
	matches        func(c *chunkPair) iter.Seq2[match, error]
	countMoves     func()         // if set, is called when the matches have ended
	added          []column.Field // the job's own field, if it has one
	leftGeometry   bool           // a match without a piece has the geometry of its left row
	rightGeometry  bool           // or that of its right row
	rightPieces    bool           // a piece may be of a right row alone
	onlyShared     bool           // every piece lies in a right row
	onlyLeftFields bool           // see NewLeftLayout
	how            How
	untested       bool // the matches have yet to meet the conditions on pairs
}

// A matchBlock is the matches for one batch, with the functions that take their rows from each side.
type matchBlock struct {
	matches     []match
	left, right taker
	sides       drape.Sides // what the pieces are draped over
}

func (p *pairing) result(j *Job) Input {
	blocks := func(left, right column.Parts) iter.Seq2[matchBlock, error] {
		return produced(func(emit func(matchBlock) error) error {
			if p.countMoves != nil {
				defer p.countMoves()
			}
			return p.run(j, left, right, func(c *chunkPair) error {
				blocks := c.blocks(p.matches(c))
				if p.untested {
					blocks = p.test.tested(j, blocks)
				}
				if p.untested || !p.how.givesPairs() {
					blocks = p.how.chosen(blocks, nil)
				}
				return each(blocks, emit)
			})
		})
	}
	return p.gathered(j, blocks)
}

// blocks groups the matches of a chunk.
func (c *chunkPair) blocks(matches iter.Seq2[match, error]) iter.Seq2[matchBlock, error] {
	return produced(func(emit func(matchBlock) error) error {
		return each(inBlocks(matches, match.vertices), func(matches []match) error {
			if err := c.err(); err != nil {
				return err
			}
			matches = slices.Clone(matches) // since workers read them after this call
			return emit(matchBlock{matches, c.left.take, c.right.take, drape.Sides{Left: c.left.lines, Right: c.right.lines, Snapped: c.snapped}})
		})
	})
}

func (m match) vertices() int { return geom.CountVertices(m.piece) }

func (m match) isUnmatched() bool { return m.Right == noRow }

// rowsOf returns the left and the right row of each match.
func rowsOf(matches []match) (lefts, rights []int) {
	lefts, rights = make([]int, len(matches)), make([]int, len(matches))
	for i := range matches {
		lefts[i], rights[i] = matches[i].Left, matches[i].Right
	}
	return lefts, rights
}

// gathered returns the features of the matches that a function finds, given the parts that are wanted of each side.
func (p *pairing) gathered(j *Job, blocks func(left, right column.Parts) iter.Seq2[matchBlock, error]) Input {
	layout := NewPairLayout(p.shown(leftSide), p.shown(rightSide), p.added...)
	if p.onlyLeftFields || !p.how.givesPairs() {
		layout = NewLeftLayout(p.shown(leftSide))
	}
	produce := func(wanted column.Parts) Stream {
		left, right := layout.sides(wanted)
		left.Geometry = wanted.Geometry && p.leftGeometry
		right.Geometry = wanted.Geometry && p.rightGeometry
		found := blocks(p.test.with(leftSide, left), p.test.with(rightSide, right))
		return onWorkers(j, found, func(_ context.Context, block matchBlock) (*column.Batch, error) {
			b, err := block.gather(layout, left, right, p.added)
			if err == nil && wanted.Geometry {
				b.Geometry, err = block.geometries(b.Geometry)
			}
			return b, err
		})
	}
	both := []Input{p.left, p.right}
	r := Result{Schema: layout.Schema, CRS: p.crs, From: both, Produce: produce, GeometryFrom: both[:1], pairs: layout.Leading}
	if p.rightPieces {
		r.GeometryFrom = both
	}
	if p.rightGeometry {
		r.GeometryFrom = both[1:]
	}
	if p.onlyShared {
		r.alsoWithin = p.right.Describe().footprint
	}
	return j.Result(r)
}

func (block *matchBlock) gather(layout *PairLayout, leftParts, rightParts column.Parts, added []column.Field) (*column.Batch, error) {
	leftRows, rightRows := rowsOf(block.matches)
	left, leftErr := block.left(leftRows, leftParts)
	right, rightErr := block.right(rightRows, rightParts)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return nil, err
	}
	var findings []column.Column
	for _, field := range added {
		findings = append(findings, findingColumn(field, block.matches, func(m match) float64 { return m.finding }))
	}
	b := layout.Join(left, right, findings...)
	if rightParts.Geometry {
		b.Geometry = right.Geometry
	}
	return b, nil
}

// geometries returns the pieces, and where a match has none, the geometry of its left row, if those have been taken.
func (block *matchBlock) geometries(left column.Geometries) (column.Geometries, error) {
	if left.Len() == 0 {
		left = column.NoGeometries(len(block.matches))
	}
	var cut []int
	for i := range block.matches {
		if block.matches[i].piece != nil {
			cut = append(cut, i)
		}
	}
	if len(cut) == 0 {
		return left, nil
	}
	pieces, err := geometriesOf(cut,
		func(i int) orb.Geometry { return block.matches[i].piece },
		func(i int) (*drape.Source, error) {
			return block.sides.Over(block.matches[i].Left, block.matches[i].Right)
		})
	if err != nil {
		return left, err
	}
	return left.Replace(cut, &pieces), nil
}
