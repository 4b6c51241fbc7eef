package loaders

// Hive names the folders of a partition by its values, as in year=2024/state=New%20York, and leaves those out of the files.

import (
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// splitAtKeys parts the name of a folder into that of a table, and any keys that it ends in.
func splitAtKeys(folder string) (table, keys string) {
	for table = path.Clean(folder); strings.Contains(path.Base(table), "="); table = path.Dir(table) {
		keys = path.Join(path.Base(table), keys)
	}
	return table, keys
}

// partitionKeys returns a column for each key, with a row for each file. The files are named from the root, and any keys that
// the root itself ends in count too.
func partitionKeys(root string, files []string) ([]column.Column, error) {
	_, above := splitAtKeys(root)
	var names []string
	values := map[string][]column.Value{}
	for row, file := range files {
		for folder := range strings.SplitSeq(path.Dir(path.Join(above, file)), "/") {
			name, value, isKey := strings.Cut(folder, "=")
			if !isKey || name == "" {
				continue
			}
			name = unescaped(name)
			if !utf8.ValidString(name) || !utf8.ValidString(unescaped(value)) {
				return nil, record.Corrupt("the folder %q does not spell its key in UTF-8", folder)
			}
			if values[name] == nil {
				names = append(names, name)
				values[name] = make([]column.Value, len(files))
			}
			if value != "__HIVE_DEFAULT_PARTITION__" && value != "NULL" { // the latter is from DuckDB before 1.5
				values[name][row] = column.TextValue(unescaped(value))
			}
		}
	}
	keys := make([]column.Column, len(names))
	for i, name := range names {
		keys[i] = typedKey(name, values[name])
	}
	return keys, nil
}

// unescaped returns text as it is if a percent sign in it starts no escape.
func unescaped(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// typedKey returns a column of the first type that gives every value back as it is spelled. So 007 and 1.10 stay text.
func typedKey(name string, values []column.Value) (c column.Column) {
	for _, t := range []column.Type{column.Int, column.Float, column.Bool, column.Date, column.String} {
		c = column.Column{Field: column.Field{Name: name, Type: t}}
		isUnfit := func(v column.Value) bool {
			parsed, err := column.ParseJSON([]byte(v.Text))
			if err != nil || t == column.Date || t == column.String {
				parsed = v
			}
			if !c.AppendValue(parsed) {
				return true
			}
			spelled := string(c.AppendText(nil, c.Len()-1))
			return spelled != v.Text && spelled != v.Text+".0"
		}
		if !slices.ContainsFunc(values, isUnfit) {
			break
		}
	}
	return c
}
