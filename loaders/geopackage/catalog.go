package geopackage

import (
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders/internal/record"
)

// The catalog is the tables in which a GeoPackage describes its layers. The standard fixes their definitions.
const (
	// A new file is of version 1.3, the latest that GDAL 3.6 knows. The application id spells GPKG.
	requiredTables = `
PRAGMA main.application_id = 0x47504B47;
PRAGMA main.user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id))`

	geometryColumnsTable = `CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name))`

	extensionsTable = `CREATE TABLE IF NOT EXISTS gpkg_extensions (
  table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
  UNIQUE (table_name, column_name, extension_name))`

	schemaTables = `
CREATE TABLE IF NOT EXISTS gpkg_data_columns (
  table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, description TEXT, mime_type TEXT,
  constraint_name TEXT, PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name));
CREATE TABLE IF NOT EXISTS gpkg_data_column_constraints (
  constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC, min_is_inclusive BOOLEAN,
  max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, UNIQUE (constraint_name, constraint_type, value))`
)

const standardURL = "http://www.geopackage.org/spec120/"

func (db *database) createCatalog() {
	db.exec(requiredTables)
	db.exec(geometryColumnsTable) // GDAL takes a file without it for one of rasters
	db.addSystem("EPSG:4326")
}

// addContents enters a new table in the catalog. The extent may be empty.
func (db *database) addContents(t *table, geometryType string, ordinates column.OrdinateTally, extent geom.Box) {
	// The identifier is a title, and must be unique if there is one.
	db.run(`INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change)
		VALUES (?1, 'attributes', (SELECT ?1 EXCEPT SELECT identifier FROM gpkg_contents), strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))`, t.name)
	if t.geometry == "" {
		return
	}
	db.run("UPDATE gpkg_contents SET data_type = 'features', srs_id = ? WHERE table_name = ?", t.systemID, t.name)
	if !extent.Empty() {
		db.run("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?",
			extent.MinX, extent.MinY, extent.MaxX, extent.MaxY, t.name)
	}
	db.exec(geometryColumnsTable)
	db.run("INSERT INTO gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m) VALUES (?, ?, ?, ?, ?, ?)",
		t.name, t.geometry, geometryType, t.systemID, presence(geometryType, ordinates, column.Z), presence(geometryType, ordinates, column.M))
}

// presence returns how the catalog declares Z or M. In a layer of no one type they are optional, since GeoPandas cannot
// open it otherwise.
func presence(geometryType string, ordinates column.OrdinateTally, which column.Ordinates) int64 {
	const prohibited, mandatory, optional = 0, 1, 2
	switch {
	case ordinates.Mixed().Has(which), ordinates.Present.Has(which) && geometryType == anyGeometry:
		return optional
	case ordinates.Present.Has(which):
		return mandatory
	}
	return prohibited
}

// addExtension declares that a table, or if column is not "" one of its columns, uses an extension.
func (db *database) addExtension(table, column, name, section, scope string) {
	db.exec(extensionsTable)
	db.run(`INSERT INTO gpkg_extensions (table_name, column_name, extension_name, definition, scope)
		SELECT ?1, nullif(?2, ''), ?3, ?4, ?5
		WHERE NOT EXISTS (SELECT 1 FROM gpkg_extensions WHERE table_name = ?1 AND extension_name = ?3)`,
		table, column, name, standardURL+section, scope)
}

// markJSONColumns says which columns of text hold JSON, in the way that GDAL does.
func (db *database) markJSONColumns(t *table) {
	db.exec(schemaTables)
	for _, name := range []string{"gpkg_data_columns", "gpkg_data_column_constraints"} {
		db.addExtension(name, "", "gpkg_schema", "#extension_schema", "read-write")
	}
	for _, c := range t.fields {
		if c.Type == column.JSON {
			db.run("INSERT INTO gpkg_data_columns (table_name, column_name, mime_type) VALUES (?, ?, ?)", t.name, c.Name, jsonMediaType)
		}
	}
}

// hasLayer reports whether a layer has a name. It is an error if something else has.
func (db *database) hasLayer(name string) bool {
	_, isLayer := db.integer(`SELECT 1 FROM gpkg_contents
		WHERE table_name = ? COLLATE NOCASE AND lower(data_type) IN ('features', 'attributes', 'aspatial')`, name)
	if !isLayer && db.has(name) {
		db.fail(record.BadArgument("%q in the GeoPackage is not a layer of features; give another name with %s",
			name, wording.Option("polyq.LayerName", "--output-layer")))
	}
	return isLayer
}

// dropLayer removes the layer of a name, if there is one, with all that the catalog says of it.
func (db *database) dropLayer(name string) {
	if !db.hasLayer(name) {
		return
	}
	if geometry, _ := db.geometryColumn(name); geometry != "" {
		db.exec("DROP TABLE IF EXISTS main." + quote(indexName(name, geometry)))
	}
	if db.isView(name) {
		db.exec("DROP VIEW main." + quote(name))
	} else {
		db.exec("DROP TABLE IF EXISTS main." + quote(name))
	}
	for _, catalog := range []string{
		"gpkg_geometry_columns", "gpkg_extensions", "gpkg_data_columns", "gpkg_metadata_reference", "gpkg_ogr_contents", "gpkg_contents",
	} {
		if db.has(catalog) {
			db.run("DELETE FROM "+catalog+" WHERE table_name = ? COLLATE NOCASE", name)
		}
	}
}
