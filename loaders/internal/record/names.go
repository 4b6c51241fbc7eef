package record

import (
	"slices"
	"strconv"
	"strings"
)

// Find returns the index of the field with a name, in another letter case if need be.
func Find(fields []Field, name string) (int, error) {
	if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name }); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, name) }); i >= 0 {
		return i, nil
	}
	if len(fields) == 0 {
		return -1, BadArgument("there is no field %q; the layer has no fields", name)
	}
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	return -1, BadArgument("there is no field %q; the fields are %s", name, strings.Join(names, ", "))
}

// Distinct returns names with blanks filled in and repeats numbered.
func Distinct(names []string) []string {
	taken := make(map[string]bool, len(names))
	for _, name := range names {
		taken[name] = true
	}
	uses := make(map[string]int, len(names))
	distinct := make([]string, len(names))
	for i, name := range names {
		if name != "" && uses[name] == 0 {
			distinct[i], uses[name] = name, 1
			continue
		}
		stem, n := name, uses[name]
		if name == "" {
			stem, n = "field", i
		}
		for name == "" || taken[name] {
			n++
			name = stem + "_" + strconv.Itoa(n)
		}
		distinct[i], uses[names[i]], taken[name] = name, n, true
	}
	return distinct
}
