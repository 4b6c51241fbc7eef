package geopackage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

const anyGeometry = "GEOMETRY"

// contents is what is known of a layer from the rows so far.
type contents struct {
	geometryType string // as in GeoJSON, or anyGeometry for a mixture; "" while there is none
	extent       *orb.Bound
	rows         int64
	integerIDs   int64
	otherIDs     int64 // that are not null
	lastID       int64
	unordered    bool // whether an integer id was not above the one before
}

func (c *contents) add(row spooledRow) {
	c.rows++
	c.extent = unite(c.extent, row.box)
	switch {
	case row.Geometry == nil:
	case c.geometryType == "":
		c.geometryType = row.Geometry.GeoJSONType()
	case c.geometryType != row.Geometry.GeoJSONType():
		c.geometryType = anyGeometry
	}
	switch id := row.ID.(type) {
	case nil:
	case int64:
		c.unordered = c.unordered || c.integerIDs > 0 && id <= c.lastID
		c.lastID = id
		c.integerIDs++
	default:
		c.otherIDs++
	}
}

// idsAreFIDs reports whether every row has an integer for an id, and no two the same.
func (s *sink) idsAreFIDs() bool {
	if !s.HasIDs || s.seen.integerIDs < s.seen.rows {
		return false
	}
	if !s.seen.unordered {
		return true
	}
	_, repeats := s.db.integer("SELECT 1 FROM scratch.spool GROUP BY id HAVING count(*) > 1 LIMIT 1")
	return !repeats
}

// columnNames hands out names that differ in more than letter case, as SQLite needs.
type columnNames map[string]bool

// take returns the name, with a number after it if it is taken.
func (taken columnNames) take(name string) string {
	free := name
	for n := 2; taken[foldCase(free)]; n++ {
		free = name + "_" + strconv.Itoa(n)
	}
	taken[foldCase(free)] = true
	return free
}

// nameFields returns the name of each field's column. Those that can keep their own names choose first.
func (s *sink) nameFields(taken columnNames) []string {
	names := make([]string, len(s.Fields))
	for i, f := range s.Fields {
		if f.Name != "" && !taken[foldCase(f.Name)] && !strings.Contains(f.Name, "\x00") {
			names[i] = taken.take(f.Name)
		}
	}
	for i, f := range s.Fields {
		if names[i] == "" {
			names[i] = taken.take(cmp.Or(strings.ReplaceAll(f.Name, "\x00", "_"), "field"))
			message := "field " + strconv.Quote(f.Name) + " is written as " + names[i]
			s.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
		}
	}
	return names
}

// createLayer makes the layer's table and its index from the spool, and enters them in the catalog.
func (s *sink) createLayer() {
	taken := columnNames{}
	names := s.nameFields(taken)
	t := &table{name: s.Layer, key: taken.take("fid"), systemID: s.systemID}
	fid := "rowid" // the spool's rows count from 1
	if s.idsAreFIDs() {
		fid = "id"
	}
	geometryType := strings.ToUpper(cmp.Or(s.seen.geometryType, anyGeometry))
	definitions := quote(t.key) + " INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
	selected := fid
	if !s.NoGeometry {
		t.geometry = taken.take("geom")
		definitions += ", " + quote(t.geometry) + " " + geometryType
		selected += ", blob"
	}
	for i, f := range s.Fields {
		t.columns = append(t.columns, column{names[i], f.Type})
	}
	selected += s.spoolFields()
	if s.HasIDs && fid != "id" {
		t.columns = append(t.columns, s.idColumn(taken))
		selected += ", id"
	}
	declarations := []string{definitions}
	for _, c := range t.columns {
		declarations = append(declarations, quote(c.name)+" "+columnTypes[c.kind])
	}
	var order string
	if fid == "id" && s.seen.unordered {
		order = " ORDER BY id"
	}
	s.db.exec("CREATE TABLE main." + quote(t.name) + " (" + strings.Join(declarations, ", ") + ")")
	s.db.exec("INSERT INTO main." + quote(t.name) + " SELECT " + selected + " FROM scratch.spool" + order)
	s.db.addContents(t, geometryType, s.seen.extent)
	if slices.ContainsFunc(t.columns, func(c column) bool { return c.kind == record.JSON }) {
		s.db.markJSONColumns(t)
	}
	if !s.NoGeometry {
		s.db.createIndex(t, "SELECT "+fid+" AS id, minx, maxx, miny, maxy FROM scratch.spool WHERE minx NOT NULL", s.seen.extent)
	}
}

// idColumn returns the column for ids that cannot be fids.
func (s *sink) idColumn(taken columnNames) column {
	name := "id"
	if taken[name] {
		name = "feature_id"
	}
	if s.seen.otherIDs > 0 {
		return column{taken.take(name), record.String}
	}
	return column{taken.take(name), record.Int}
}
