package directory

import (
	"math/bits"

	"github.com/polyq/polyq/internal/bitmask"
)

// This file decides when a cell of the directory is divided. Dividing takes time once, and saves a little for every later
// point that falls in the cell. The cell's price is the first divided by the second: how many points must fall there
// before dividing has paid. The times below are rough, in nanoseconds. They decide only how fast the directory grows,
// never an answer.
const (
	// The time to divide a cell is a sum of these.
	gridTime     = 2500 // making the new grid
	rowTime      = 700  // reading the edges of a row
	edgeTime     = 60   // placing each of the row's first edgesInFull edges in the cell
	runEdgeTime  = 6    // placing each further edge; these are mostly placed several at a time
	edgesInFull  = 128
	rimTime      = 100 // listing a row in each new cell that a side of its box passes through
	copyWordTime = 8   // copying each word of the old cell's list into the new cells

	// The time to look up a point is a sum of these.
	cachedSearchTime = 300 // a search of an R-tree that stays in the processor's cache, with its candidates
	doublingTime     = 100 // more for each doubling of the rows beyond cachedRows
	cachedRows       = 1 << 14
	testTime         = 100 // testing each row whose box holds the point
	listTime         = 20  // fetching a cell's list
	vertexTime       = 3   // passing each vertex in the list
	unreadTime       = 40  // a row that is listed only by its box, which often misses the point
	referenceTime    = 120 // a row whose edges are not in the list, but only referred to
	locateTime       = 500 // a row with too many edges to list, which needs its edge index
)

const (
	never = 0 // the price of a cell that is not to be divided

	// A list of so few vertices is not divided: the cache misses of one more level would cost as much.
	fewVertices = 8
	// A cell of fewer than 2^minShift units a side is not divided.
	minShift = 6
)

// searchTime returns the time to search the R-tree of a layer of so many rows.
func searchTime(rows int) int { return cachedSearchTime + doublingTime*bits.Len(uint(rows/cachedRows)) }

// boxesPerSearch is how many rows can be laid over a grid by their boxes in the time of one search. Both are
// slowed alike by a layer that outgrows the cache.
const boxesPerSearch = 3

// load is what the rows with a border in a cell cost: the time to divide the cell, and the time of a lookup in it.
type load struct {
	rows       int32
	partial    int32 // the rows whose boxes cover only a part of the cell
	divideTime int32
	lookupTime int32
}

// addBorder adds a row whose border in the cell has so many vertices, in so many chains of consecutive edges.
func (l *load) addBorder(vertices, chains int) {
	divide := rowTime + edgeTime*min(vertices, edgesInFull) + runEdgeTime*min(vertices, 1<<20)
	switch {
	case chains > maxCellChains:
		l.add(divide, locateTime)
	case vertices > maxCopiedVertices:
		l.add(divide, referenceTime+2*vertexTime*chains)
	default:
		l.add(divide, vertexTime*vertices)
	}
}

// addUnread adds a row that the cell knows only by its box.
func (l *load) addUnread() { l.add(rowTime, unreadTime) }

func (l *load) add(divide, lookup int) {
	const most = 1 << 30
	l.rows++
	l.divideTime = min(l.divideTime+int32(divide), most)
	l.lookupTime = min(l.lookupTime+int32(lookup), most)
}

// price returns the price of a cell. Words is the length of its list, and 0 if it is unlisted.
func (l *load) price(t *tree, words int) int {
	if words == 0 {
		return t.unlistedPrice(int(l.rows))
	}
	if l.lookupTime <= fewVertices*vertexTime {
		return never
	}
	return (gridTime+int(l.divideTime)+copyWordTime*words)/(listTime+int(l.lookupTime)) + 1
}

// unlistedPrice returns the price of an unlisted cell that so many rows meet.
func (t *tree) unlistedPrice(rows int) int {
	return (gridTime+4*rowTime)/t.searchTime + rows/boxesPerSearch
}

// pays reports whether dividing an unlisted cell into a grid of side by side cells saves at least twice what it costs.
// The price only counted the rows. This second opinion looks at their boxes, because each long thin one must be listed in
// many new cells, and makes the lookups there slower too. Depth is how many of the boxes hold a point, on average.
func (t *tree) pays(rows []candidate, side int, points demand, depth float64) bool {
	const margin = 2
	cells := float64(side)
	boxTime := float64(t.searchTime) / boxesPerSearch
	var cost, rims float64
	for i := range rows {
		c := &rows[i]
		columns, cellRows := c.width*cells+1, c.height*cells+1
		// The rim is the new cells that the sides of the row's box pass through.
		rim := 2*cellRows*float64(bitmask.Bit(c.width < 1)) + 2*columns*float64(bitmask.Bit(c.height < 1))
		rim = min(rim, columns*cellRows)
		rims += rim
		cost += boxTime + rimTime*rim
		if !c.holdsCell && c.share()*float64(points.expected) >= minPointsToRead {
			cost += rowTime
		}
	}
	// A lookup in a new cell saves the search of the R-tree, but must still try each row whose rim the cell is on. A cell
	// on too many rims stays unlisted. It is credited with leastSaved all the same, as a step toward finer cells.
	const leastSaved = 0.25
	treeTime := float64(t.searchTime) + testTime*depth
	partial := rims / (cells * cells) // the rims that a new cell is on, on average
	saved := max(treeTime-partial*max(unreadTime, treeTime/(2*maxPartialRows)), leastSaved*treeTime)
	return margin*cost <= saved*float64(points.paid)
}
