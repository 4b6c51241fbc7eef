package geopackage

// A table's definition depends on all its rows: on whether their geometries are of one type, and on whether their ids
// can be fids. As long as the ids are ascending integers, rows go straight to the table, and only the name of the type
// of geometry is put right at the end. From the first other id on, all rows wait in the spool, a table in a scratch
// database, and the table is made from that.

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
)

const anyGeometry = "GEOMETRY"

// A layer is a table that is being written.
type layer struct {
	table
	db      *database
	idName  string      // what the input calls its ids, if anything
	taken   columnNames // by the fields
	toTable inserter    // or to the spool
	boxes   *tape       // each with the id of its row, and keyed by the number
	spooled bool

	geometryType string // as it is declared, once the layer is finished

	// What is known from the rows so far.
	forms     map[column.Form]bool
	ordinates column.OrdinateTally
	extent    geom.Box
	rows      int64
	lastID    int64
	hasNullID bool
	hasTextID bool
}

func newLayer(db *database, o driver.Output, systemID int64) *layer {
	l := &layer{db: db, taken: columnNames{}, forms: map[column.Form]bool{}, extent: geom.EmptyBox()}
	l.table = table{name: o.Layer, systemID: systemID, fields: l.taken.rename(o.Schema.Fields, o.Warnings)}
	if o.Schema.HasIDs {
		l.idName = strings.ReplaceAll(o.Schema.ID.Name, "\x00", "_")
	}
	l.key = l.taken.take(cmp.Or(l.idName, "fid"))
	if !o.NoGeometry {
		l.geometry = l.taken.take("geom")
	}
	db.exec(l.definition("main.", anyGeometry))
	l.prepareInsert("main." + quote(l.name))
	l.boxes = db.newTape("boxes")
	return l
}

// definition returns the statement that creates the table. The schema is "" or ends with a dot.
func (l *layer) definition(schema, geometryType string) string {
	columns := []string{quote(l.key) + " INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"}
	if l.geometry != "" {
		columns = append(columns, quote(l.geometry)+" "+geometryType)
	}
	for _, f := range l.fields {
		columns = append(columns, quote(f.Name)+" "+declaredType(f))
	}
	return "CREATE TABLE " + schema + quote(l.name) + " (" + strings.Join(columns, ", ") + ")"
}

// spoolColumns lists those of the spool that come after the id, each after a comma.
func (l *layer) spoolColumns() string {
	var list strings.Builder
	if l.geometry != "" {
		list.WriteString(", geometry")
	}
	for i := range l.fields {
		fmt.Fprintf(&list, ", c%d", i)
	}
	return list.String()
}

func (l *layer) prepareInsert(into string) {
	columns := strings.Count(l.spoolColumns(), ",")
	l.toTable = l.db.newInserter(into, 1+columns)
}

// add inserts the rows of a chunk.
func (l *layer) add(c *chunk, shapes []shape) {
	width := firstFieldCell + len(l.fields)
	rows := c.cells[:0]
	boxes := make([]keyedEntry, 0, len(shapes))
	for row, shape := range shapes {
		cells := c.cells[row*width:][:width]
		l.noteID(cells[keyCell])
		if l.geometry == "" {
			cells = slices.Delete(cells, geometryCell, geometryCell+1)
		}
		l.rows++
		if shape.form != 0 {
			l.forms[shape.form] = true
			l.ordinates.Add(shape.ordinates)
		}
		if box := shape.box; !box.Empty() {
			l.extent = l.extent.Union(box)
			boxes = append(boxes, keyedEntry{l.rows, entryOf(cells[keyCell].int(), box)})
		}
		rows = append(rows, cells...)
	}
	l.toTable.add(c, rows)
	l.boxes.add(boxes)
}

func (l *layer) noteID(id cell) {
	l.hasNullID = l.hasNullID || id == cell{}
	l.hasTextID = l.hasTextID || id.storage == sqlite3.TEXT
	ascends := id.storage == sqlite3.INTEGER && (l.rows == 0 || id.int() > l.lastID)
	l.lastID = id.int()
	if !ascends && !l.spooled {
		l.startSpool()
	}
}

// startSpool moves the rows so far to the spool, where their rowids count from 1.
func (l *layer) startSpool() {
	l.spooled = true
	l.db.exec("CREATE TABLE scratch.spool (id" + l.spoolColumns() + ")")
	l.db.exec("INSERT INTO scratch.spool SELECT * FROM main." + quote(l.name) + " ORDER BY 1")
	l.db.exec("DROP TABLE main." + quote(l.name))
	l.prepareInsert("scratch.spool")
}

// finish completes the table, makes its index, and enters them in the catalog.
func (l *layer) finish() {
	geometryType := anyGeometry
	if len(l.forms) == 1 {
		for only := range l.forms {
			geometryType = strings.ToUpper(only.String())
		}
	}
	idsAreFIDs := !l.spooled || l.idsAreUniqueIntegers()
	if l.spooled {
		l.emptySpool(geometryType, idsAreFIDs)
	} else {
		l.redefine(geometryType)
	}
	l.geometryType = geometryType
	l.enterInCatalog()
	if l.geometry == "" {
		return
	}
	l.db.createIndex(&l.table)
	if !l.extent.Empty() && l.db.err == nil {
		l.db.packIndex(l.index, l.entries(idsAreFIDs), l.extent.Orb())
	}
}

// entries gives the fid and the box of each row that has one.
func (l *layer) entries(idsAreFIDs bool) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for i := range l.boxes.blocks {
			for _, e := range l.boxes.block(i + 1) {
				if !idsAreFIDs {
					e.id = e.key
				}
				if !yield(e.entry) {
					return
				}
			}
		}
	}
}

func (l *layer) enterInCatalog() {
	l.db.addContents(&l.table, l.geometryType, l.ordinates, l.extent)
	if slices.ContainsFunc(l.fields, func(f column.Field) bool { return f.Type == column.JSON }) {
		l.db.markJSONColumns(&l.table)
	}
}

// redefine changes the declared type of the geometry, in the way that SQLite documents for a change that leaves what
// is stored alone.
func (l *layer) redefine(geometryType string) {
	l.db.exec("PRAGMA writable_schema = ON")
	l.db.run("UPDATE main.sqlite_schema SET sql = ? WHERE type = 'table' AND name = ?", l.definition("", geometryType), l.name)
	l.db.exec("PRAGMA writable_schema = RESET")
}

func (l *layer) idsAreUniqueIntegers() bool {
	if l.hasNullID || l.hasTextID {
		return false
	}
	_, repeats := l.db.integer("SELECT 1 FROM scratch.spool GROUP BY id HAVING count(*) > 1 LIMIT 1")
	return !repeats
}

// emptySpool makes the table from the spool.
func (l *layer) emptySpool(geometryType string, idsAreFIDs bool) {
	query := "SELECT * FROM scratch.spool ORDER BY id"
	if !idsAreFIDs {
		query = "SELECT rowid" + l.spoolColumns() + ", id FROM scratch.spool"
		l.addIDField()
	}
	l.db.exec(l.definition("main.", geometryType))
	l.db.exec("INSERT INTO main." + quote(l.name) + " " + query)
}

// addIDField adds a last field, for ids that cannot be fids. If they have a name of their own, it goes with them.
func (l *layer) addIDField() {
	id := column.Field{Type: column.Int}
	if l.hasTextID {
		id.Type = column.String
	}
	switch {
	case l.idName != "" && foldCase(l.idName) != "fid":
		id.Name = l.key
		l.key = l.taken.take("fid")
	case l.taken["id"]:
		id.Name = l.taken.take("feature_id")
	default:
		id.Name = l.taken.take("id")
	}
	l.fields = append(l.fields, id)
}
