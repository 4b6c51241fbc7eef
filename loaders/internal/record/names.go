package record

import (
	"slices"
	"strconv"
	"strings"
)

// FindField returns the index of the field with a name, in another letter case if need be.
func FindField(fields []Field, name string) (int, error) {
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

// UniqueNames returns the names made unique: a repeat of "a" becomes "a_2", and a blank in third place
// "field_3". A new name is never one that is already in the list.
func UniqueNames(names []string) []string {
	taken := make(map[string]bool, len(names))
	for _, name := range names {
		taken[name] = true
	}
	lastSuffix := make(map[string]int, len(names)) // 1 for a name that was used as it is
	distinct := make([]string, len(names))
	for i, name := range names {
		if name != "" && lastSuffix[name] == 0 {
			distinct[i] = name
			lastSuffix[name] = 1
			continue
		}
		stem := name
		n := lastSuffix[name]
		if name == "" {
			stem = "field"
			n = i
		}
		for name == "" || taken[name] {
			n++
			name = stem + "_" + strconv.Itoa(n)
		}
		distinct[i] = name
		lastSuffix[names[i]] = n
		taken[name] = true
	}
	return distinct
}
