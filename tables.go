package polyq

import (
	"strings"

	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/plan"
)

// This file has the jobs that combine layers by their attributes, and so also take tables without geometry.

// JoinOn pairs the rows of two layers whose keys match, with no test of geometry. On names the keys, as in "fips" or
// "fips=code, year": a field of both layers, or one of the left and one of the right.
//
// Null matches nothing. Text matches the same text, and the number that it spells, so "01001" matches 1001. Numbers
// must be exactly equal. Warnings count the left rows without a partner, and those with several.
//
// Its features are those of a [Join], but a key with one name in both layers comes once. If the left layer is a table, they
// have the right geometry. It takes the options [KeepUnmatched], [OnlyMatched], [OnlyUnmatched], [SkipSelf], [Where], [Select],
// [OnLeft], [OnRight], [CRS] and [Workers].
func JoinOn(left, right *Layer, on string, options ...Option) *Layer {
	s := configure("JoinOn", callJoinOn, options)
	join := plan.JoinOn{How: s.how}
	for _, key := range splitUnquoted(on, ',') {
		names := splitUnquoted(key, '=')
		leftName, rightName := expr.Unquote(names[0]), expr.Unquote(names[len(names)-1])
		if len(names) > 2 || leftName == "" || rightName == "" {
			s.refuse("the keys %q are not of the form KEY or LEFT=RIGHT, with commas between", on)
		}
		join.Keys = append(join.Keys, [2]string{leftName, rightName})
	}
	return newJob(join, s, left, right)
}

// splitUnquoted splits text at each separator that is not within double quotes, and trims the parts.
func splitUnquoted(text string, separator byte) (parts []string) {
	quoted, start := false, 0
	for i := range len(text) {
		quoted = quoted != (text[i] == '"')
		if text[i] == separator && !quoted {
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

// Append returns the rows of some layers, one layer after another. Fields are matched by name, and are null where a
// layer lacks them. Feature ids become a field, "source_fid" unless the file has its own name for them.
//
// A field of several types gets one that holds all its values: integers and real numbers become real numbers, and
// numbers and text become text, with a warning. A number that would change is an error.
//
// The layers must be in one coordinate system, or all be tables. It takes the options [CRS], [IgnoreCRS], [Where],
// [Select] and [Workers].
func Append(layers []*Layer, options ...Option) *Layer {
	s := configure("Append", callAppend, options)
	if len(layers) == 0 {
		s.refuse("Append was given no layers")
	}
	return newJob(plan.Append{}, s, layers...)
}
