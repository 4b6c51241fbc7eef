package geopackage

import (
	"math"
	"slices"
	"strings"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"
)

// search returns the fids whose boxes in an R*Tree meet any of the windows, in order.
func (db *database) search(index string, windows []orb.Bound) (fids []int64) {
	var parameters []any
	const maxWindows = 4000 // a statement has at most 32,766 parameters
	if len(windows) > maxWindows {
		whole := windows[0]
		for _, w := range windows {
			whole = whole.Union(w)
		}
		windows = []orb.Bound{whole}
	}
	for _, w := range windows {
		parameters = append(parameters, w.Min[0], w.Max[0], w.Min[1], w.Max[1])
	}
	rows := strings.Repeat(", (?, ?, ?, ?)", len(windows))[1:]
	// CROSS JOIN makes the windows the outer loop, so that each is one search of the tree.
	query := "WITH w (minx, maxx, miny, maxy) AS (VALUES" + rows + ") SELECT r.id FROM w CROSS JOIN main." + quote(index) + " AS r" +
		" WHERE r.maxx >= w.minx AND r.minx <= w.maxx AND r.maxy >= w.miny AND r.miny <= w.maxy"
	db.each(func(row *sqlite3.Stmt) { fids = append(fids, row.ColumnInt64(0)) }, query, parameters...)
	slices.Sort(fids)
	return slices.Compact(fids)
}

// A numbering gives the row number of a fid, which is how many fids are less. Usually they have no gaps, and
// that is a subtraction. Otherwise the fids between one wanted row and the next are counted.
type numbering struct {
	rows    int // in the whole table
	gaps    bool
	between *sqlite3.Stmt // counts a range of fids
	fid     int64         // the latest that was asked for, or at first the least
	row     int           // its number
}

func newNumbering(db *database, t *table) numbering {
	var n numbering
	from := " FROM main." + quote(t.name)
	var span int64 // how many rows there are if the fids have no gaps
	if t.index != "" {
		n.fid, _ = db.integer("SELECT min(" + quote(t.key) + ")" + from)
		last, _ := db.integer("SELECT max(" + quote(t.key) + ")" + from)
		span = last - n.fid + 1
		// The R*Tree's list of fids is far smaller than the table, and so quicker to count.
		indexed, _ := db.integer("SELECT count(*) FROM main." + quote(t.index+"_rowid"))
		if indexed == span && 0 < span && span <= math.MaxInt {
			n.rows = int(span)
			return n
		}
	}
	rows, _ := db.integer("SELECT count(*)" + from)
	n.rows = int(rows)
	n.gaps = rows != span
	return n
}

// prepare readies a scan's own copy of the numbering.
func (n *numbering) prepare(db *database, t *table) {
	n.between = db.prepare("SELECT count(*) FROM main." + quote(t.name) + " WHERE " + quote(t.key) + " >= ? AND " + quote(t.key) + " < ?")
}

// rowOf must be given fids in ascending order.
func (n *numbering) rowOf(db *database, fid int64) int {
	if !n.gaps {
		return int(fid - n.fid)
	}
	db.fail(n.between.BindInt64(1, n.fid))
	db.fail(n.between.BindInt64(2, fid))
	if db.step(n.between) {
		n.row += n.between.ColumnInt(0)
	}
	db.fail(n.between.Reset())
	n.fid = fid
	return n.row
}
