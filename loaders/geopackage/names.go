package geopackage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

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

// rename returns the fields with the names of their columns. Those that can keep their own names choose first.
func (taken columnNames) rename(fields []column.Field, warnings *record.Warnings) []column.Field {
	renamed := slices.Clone(fields)
	for i, f := range fields {
		renamed[i].Name = ""
		if f.Name != "" && !taken[foldCase(f.Name)] && !strings.Contains(f.Name, "\x00") {
			renamed[i].Name = taken.take(f.Name)
		}
	}
	for i, f := range fields {
		if renamed[i].Name == "" {
			renamed[i].Name = taken.take(cmp.Or(strings.ReplaceAll(f.Name, "\x00", "_"), "field"))
			message := "field " + strconv.Quote(f.Name) + " is written as " + renamed[i].Name
			warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
		}
	}
	return renamed
}
