package geopackage

import "strings"

// The triggers keep an index right when another program edits its table. That program provides the ST_ functions.
// In their text, {t} is the table, {k} its key, {g} its geometry column and {r} the R*Tree.
const (
	hasBox     = "(NEW.{g} NOTNULL AND NOT ST_IsEmpty(NEW.{g}))"
	hasNoBox   = "(NEW.{g} ISNULL OR ST_IsEmpty(NEW.{g}))"
	hadBox     = "(OLD.{g} NOTNULL AND NOT ST_IsEmpty(OLD.{g}))"
	hadNoBox   = "(OLD.{g} ISNULL OR ST_IsEmpty(OLD.{g}))"
	onNewShape = "AFTER UPDATE OF {g} ON {t} WHEN OLD.{k} = NEW.{k} AND "
	onNewKey   = "AFTER UPDATE ON {t} WHEN OLD.{k} != NEW.{k} AND "

	newEntry     = "{r} VALUES (NEW.{k}, ST_MinX(NEW.{g}), ST_MaxX(NEW.{g}), ST_MinY(NEW.{g}), ST_MaxY(NEW.{g}));"
	replaceEntry = "INSERT OR REPLACE INTO " + newEntry
	deleteEntry  = "DELETE FROM {r} WHERE id = OLD.{k};"
	updateEntry  = "UPDATE {r} SET minx = ST_MinX(NEW.{g}), maxx = ST_MaxX(NEW.{g}), miny = ST_MinY(NEW.{g}), maxy = ST_MaxY(NEW.{g})" +
		" WHERE id = NEW.{k};"
)

type trigger struct{ suffix, when, action string }

// triggersOf returns those of a version of the standard, such as 10300 for 1.3.
func triggersOf(version int64) []trigger {
	triggers := []trigger{
		{"insert", "AFTER INSERT ON {t} WHEN " + hasBox, replaceEntry},
		{"update2", onNewShape + hasNoBox, deleteEntry},
		{"update4", onNewKey + hasNoBox, "DELETE FROM {r} WHERE id IN (OLD.{k}, NEW.{k});"},
		{"delete", "AFTER DELETE ON {t} WHEN OLD.{g} NOTNULL", deleteEntry},
	}
	if version < 10400 {
		return append(triggers,
			trigger{"update1", onNewShape + hasBox, replaceEntry},
			trigger{"update3", onNewKey + hasBox, deleteEntry + replaceEntry})
	}
	return append(triggers,
		trigger{"update5", onNewKey + hasBox, deleteEntry + replaceEntry},
		trigger{"update6", onNewShape + hasBox + " AND " + hadBox, updateEntry},
		trigger{"update7", onNewShape + hasBox + " AND " + hadNoBox, "INSERT INTO " + newEntry})
}

func (db *database) createTriggers(t *table) {
	version, _ := db.integer("PRAGMA main.user_version")
	// A Replacer makes one pass, so braces in a name are left alone.
	names := strings.NewReplacer("{t}", quote(t.name), "{k}", quote(t.key), "{g}", quote(t.geometry), "{r}", quote(t.index))
	for _, trigger := range triggersOf(version) {
		db.exec("CREATE TRIGGER main." + quote(t.index+"_"+trigger.suffix) + " " + names.Replace(trigger.when+" BEGIN "+trigger.action+" END"))
	}
}
