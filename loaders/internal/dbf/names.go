package dbf

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// shortNames cuts names to ten bytes and keeps them distinct, case aside. A name that fits is never
// changed for the sake of one that does not.
func shortNames(fields []column.Field, warnings *record.Warnings) []string {
	names := make([]string, len(fields))
	taken := map[string]bool{"": true}
	tryName := func(i int, name string) {
		if key := strings.ToUpper(name); !taken[key] {
			names[i] = name
			taken[key] = true
		}
	}
	for i, f := range fields {
		if len(f.Name) <= maxName && f.Name == printable(f.Name) {
			tryName(i, f.Name)
		}
	}
	var changes []string
	for i, f := range fields {
		if names[i] != "" {
			continue
		}
		name := printable(f.Name)
		tryName(i, strings.TrimSpace(truncate(name, maxName)))
		for n := 1; names[i] == ""; n++ {
			suffix := "_" + strconv.Itoa(n)
			tryName(i, truncate(name, maxName-len(suffix))+suffix)
		}
		changes = append(changes, fmt.Sprintf("%s is now %s", f.Name, names[i]))
	}
	if changes != nil {
		message := "a shapefile's field names have at most ten printable bytes and must differ: " + strings.Join(changes, ", ")
		warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
	}
	return names
}

// printable returns a name without the spaces around it, which readers drop, and with "_" for each control character:
// a return would end the header, and a zero the name.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '_'
		}
		return r
	}, strings.Trim(name, " "))
}

// truncate returns the longest prefix of whole characters that has at most n bytes.
func truncate(s string, n int) string {
	if len(s) <= n {
		return s
	}
	for n > 0 && !utf8.RuneStart(s[n]) {
		n--
	}
	return s[:n]
}
