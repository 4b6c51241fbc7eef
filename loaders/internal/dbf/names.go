package dbf

import (
	"fmt"
	"strconv"
	"strings"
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
		if len(f.Name) <= maxName {
			tryName(i, f.Name)
		}
	}
	var changes []string
	for i, f := range fields {
		if names[i] != "" {
			continue
		}
		tryName(i, strings.TrimSpace(truncate(f.Name, maxName)))
		for n := 1; names[i] == ""; n++ {
			suffix := "_" + strconv.Itoa(n)
			tryName(i, truncate(f.Name, maxName-len(suffix))+suffix)
		}
		changes = append(changes, fmt.Sprintf("%s is now %s", f.Name, names[i]))
	}
	if changes != nil {
		message := "a shapefile's field names have at most ten bytes and must differ: " + strings.Join(changes, ", ")
		warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
	}
	return names
}

func truncate(s string, n int) string { return s[:truncatedLen([]byte(s), n)] }

// truncatedLen returns the length of the longest prefix of whole characters that has at most n bytes.
func truncatedLen(b []byte, n int) int {
	if len(b) <= n {
		return len(b)
	}
	for n > 0 && !utf8.RuneStart(b[n]) {
		n--
	}
	return n
}
