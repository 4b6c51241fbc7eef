package geopackage

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Ids in gpkg_spatial_ref_sys.
const (
	undefinedCartesian  = -1
	undefinedGeographic = 0
	firstCustomID       = 100_000 // clear of EPSG's codes, by GDAL's convention
)

const undefined = "undefined" // in place of a definition

// systemsHave reports whether the table of systems has a column of the extension gpkg_crs_wkt.
func (db *database) systemsHave(column string) bool {
	_, ok := db.integer("SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys', 'main') WHERE name = ?", column)
	return ok
}

func (db *database) hasWKT2() bool { return db.systemsHave("definition_12_063") }

// readSystem returns the coordinate system with an id, or "" if it is undefined. As in GDAL, an EPSG code
// that is known counts for more than the definition beside it.
func (db *database) readSystem(id int64, warnings *record.Warnings) (system string) {
	if id == undefinedCartesian || id == undefinedGeographic {
		return ""
	}
	definitions := "definition, ''"
	if db.hasWKT2() {
		definitions = "definition_12_063, definition"
	}
	found := false
	db.each(func(row *sqlite3.Stmt) {
		found = true
		var code string
		if organization := strings.ToUpper(row.ColumnText(0)); organization != "NONE" && organization != "GDAL" && row.ColumnInt64(1) > 0 {
			code = fmt.Sprintf("%s:%d", organization, row.ColumnInt64(1))
		}
		system = code
		if !strings.HasPrefix(code, "EPSG:") || crs.Parse(code).Unit() == 0 {
			system = cmp.Or(defined(row.ColumnText(2)), defined(row.ColumnText(3)), code)
		}
	}, "SELECT organization, organization_coordsys_id, "+definitions+" FROM gpkg_spatial_ref_sys WHERE srs_id = ?", id)
	if !found {
		message := fmt.Sprintf("the layer's coordinate system, %d, is missing from gpkg_spatial_ref_sys", id)
		warnings.Add(record.Note{Kind: record.WarnCRS, Message: message}, -1)
	}
	return system
}

// defined returns a definition, or "" if it only stands for the lack of one.
func defined(definition string) string {
	const placeholder = `["Undefined SRS"` // of GDAL 3.9 and later
	if strings.EqualFold(definition, undefined) || strings.Contains(definition, placeholder) {
		return ""
	}
	return strings.TrimSpace(definition)
}

const selectSystem = "SELECT min(srs_id) FROM gpkg_spatial_ref_sys WHERE "

// addSystem returns the id of a coordinate system, and adds it unless the file has it.
func (db *database) addSystem(name string) int64 {
	system := crs.Parse(name)
	organization, number := system.ExactCode()
	code := int64(number)
	definition := system.WKT()
	if name == "" {
		return undefinedCartesian
	}
	if code == 0 && definition == "" {
		return db.addForeignSystem(name)
	}
	id, found := db.integer(selectSystem+"organization = ? COLLATE NOCASE AND organization_coordsys_id = ?"+db.withoutEpoch(), organization, code)
	if code == 0 {
		organization = "NONE"
		id, found = db.integer(selectSystem+"organization <> 'EPSG' COLLATE NOCASE AND definition = ?"+db.withoutEpoch(), definition)
	}
	if found {
		return id
	}
	return db.insertSystem(system.String(), organization, code, definition)
}

// addForeignSystem is addSystem for one that is known only by another authority's code, such as IAU_2015:49900.
func (db *database) addForeignSystem(name string) int64 {
	organization, digits, _ := strings.Cut(name, ":")
	code, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		db.fail(record.Unsupported("a GeoPackage cannot name the coordinate system %.80q; write GeoJSON", name))
	}
	if id, found := db.integer(selectSystem+"organization = ? AND organization_coordsys_id = ?"+db.withoutEpoch(), organization, code); found {
		return id
	}
	return db.insertSystem(name, organization, code, "")
}

// withoutEpoch returns a further condition on systems. An entry with a coordinate epoch says when another layer was measured.
func (db *database) withoutEpoch() string {
	if db.systemsHave("epoch") {
		return " AND epoch IS NULL"
	}
	return ""
}

// insertSystem returns the new id, which is the code if there is one and it is free.
func (db *database) insertSystem(name, organization string, code int64, definition string) int64 {
	id := code
	if _, taken := db.integer(selectSystem+"srs_id = ?", code); taken || code == 0 {
		id, _ = db.integer("SELECT max(coalesce(max(srs_id) + 1, 0), ?) FROM gpkg_spatial_ref_sys", int64(firstCustomID))
	}
	columns := "srs_name, srs_id, organization, organization_coordsys_id, definition"
	values := "?, ?, ?, ?, ?"
	if db.hasWKT2() {
		columns += ", definition_12_063"
		values += ", 'undefined'"
	}
	db.run("INSERT INTO gpkg_spatial_ref_sys ("+columns+") VALUES ("+values+")",
		name, id, organization, cmp.Or(code, id), cmp.Or(definition, undefined))
	return id
}
