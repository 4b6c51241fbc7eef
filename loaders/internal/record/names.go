package record

import (
	"strconv"
)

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
