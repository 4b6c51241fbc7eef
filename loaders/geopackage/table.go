package geopackage

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// layerNames returns the tables of features and of attributes, less the one in which QGIS keeps its styles.
func (db *database) layerNames() (names []string) {
	db.each(func(row *sqlite3.Stmt) { names = append(names, row.ColumnText(0)) }, `
		SELECT table_name FROM gpkg_contents
		WHERE lower(data_type) = 'features' OR lower(data_type) IN ('attributes', 'aspatial') AND table_name <> 'layer_styles'
		ORDER BY rowid`)
	return names
}

// A table is a layer as the file describes it. It may be a view.
type table struct {
	name     string
	key      string // the column of fids; "" if there is none
	geometry string // the column; "" in a table of attributes
	index    string // the R*Tree; "" if there is none that can be used
	seekable bool   // whether SQLite can open one of its blobs by the fid
	systemID int64
	fields   []column.Field // all the other columns, by their own names
	untyped  map[int]bool   // by field: it is json only because it may hold anything
}

func indexName(table, geometry string) string { return "rtree_" + table + "_" + geometry }

// geometryColumn returns "" if a table has none.
func (db *database) geometryColumn(table string) (name string, systemID int64) {
	if db.has("gpkg_geometry_columns") {
		db.each(func(row *sqlite3.Stmt) {
			name = row.ColumnText(0)
			systemID = row.ColumnInt64(1)
		}, "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE", table)
	}
	return name, systemID
}

func (db *database) isView(name string) bool {
	_, ok := db.integer("SELECT 1 FROM main.sqlite_schema WHERE type = 'view' AND name = ? COLLATE NOCASE", name)
	return ok
}

func (db *database) readTable(name string) *table {
	t := &table{name: name, untyped: map[int]bool{}}
	if !db.has(name) {
		db.fail(record.Corrupt("the layer %q is listed, but its table is missing", name))
	}
	t.geometry, t.systemID = db.geometryColumn(name)
	_, ofFeatures := db.integer("SELECT 1 FROM gpkg_contents WHERE table_name = ? AND lower(data_type) = 'features'", name)
	isView := db.isView(name)
	keyColumns, _ := db.integer("SELECT max(pk) FROM pragma_table_info(?)", name)
	holdsJSON := db.jsonColumns(name)
	hasGeometry := false
	db.each(func(row *sqlite3.Stmt) {
		c := column.Field{Name: row.ColumnText(0), Type: fieldType(row.ColumnText(1))}
		if !utf8.ValidString(c.Name) {
			db.fail(fmt.Errorf("the name of field %.80q: %w", c.Name, driver.ErrNotUTF8))
		}
		isKey := keyColumns == 1 && row.ColumnBool(2) || isView && row.ColumnInt(3) == 0
		switch {
		case t.geometry != "" && foldCase(c.Name) == foldCase(t.geometry):
			hasGeometry = true
			return
		case isKey && strings.EqualFold(row.ColumnText(1), "INTEGER"):
			t.key = c.Name
			return
		case holdsJSON[foldCase(c.Name)]:
			c.Type = column.JSON
		case c.Type == column.JSON && !strings.EqualFold(row.ColumnText(1), "JSON"):
			t.untyped[len(t.fields)] = true
		}
		t.fields = append(t.fields, c)
	}, "SELECT name, type, pk, cid FROM pragma_table_xinfo(?) WHERE hidden <> 1", name)
	if !hasGeometry && (ofFeatures || t.geometry != "") {
		db.fail(record.Corrupt("the geometry column of the layer %q is missing, or gpkg_geometry_columns does not name it", name))
	}
	if index := indexName(name, t.geometry); hasGeometry && t.key != "" && !isView && db.has(index) {
		t.index = index
	}
	// SQLite cannot open a blob if the key is not the rowid, if a column is generated, or in a view or a virtual table.
	_, isUnusual := db.integer(`SELECT 1 FROM pragma_index_list(?1) WHERE origin = 'pk'
		UNION ALL SELECT 1 FROM pragma_table_xinfo(?1) WHERE hidden
		UNION ALL SELECT 1 FROM main.sqlite_schema WHERE name = ?1 COLLATE NOCASE AND rootpage = 0`, name)
	t.seekable = t.key != "" && !isUnusual
	return t
}

// foldCase lowers ASCII letters only, which is how SQLite compares names.
func foldCase(name string) string {
	folded := []byte(name)
	for i, c := range folded {
		if 'A' <= c && c <= 'Z' {
			folded[i] = c - 'A' + 'a'
		}
	}
	return string(folded)
}

// jsonColumns returns the folded names of the columns that the extension gpkg_schema says hold JSON.
func (db *database) jsonColumns(table string) map[string]bool {
	names := map[string]bool{}
	if db.has("gpkg_data_columns") && !db.isView("gpkg_data_columns") {
		db.each(func(row *sqlite3.Stmt) { names[foldCase(row.ColumnText(0))] = true },
			"SELECT column_name FROM gpkg_data_columns WHERE table_name = ? COLLATE NOCASE AND mime_type = ?", table, jsonMediaType)
	}
	return names
}

// extent returns the box that the file gives for a layer, or nil.
func (db *database) extent(table string) (box *orb.Bound) {
	db.each(func(row *sqlite3.Stmt) {
		box = &orb.Bound{Min: orb.Point{row.ColumnFloat(0), row.ColumnFloat(1)}, Max: orb.Point{row.ColumnFloat(2), row.ColumnFloat(3)}}
	}, "SELECT min_x, min_y, max_x, max_y FROM gpkg_contents WHERE table_name = ? AND min_x <= max_x AND min_y <= max_y", table)
	return box
}

func (t *table) schema() column.Schema {
	s := column.Schema{Fields: slices.Clone(t.fields), HasIDs: t.key != ""}
	if s.HasIDs {
		s.ID = column.Field{Name: t.key, Type: column.Int}
	}
	for i, name := range record.UniqueNames(column.Names(s.Fields)) {
		s.Fields[i].Name = name
	}
	return s
}
