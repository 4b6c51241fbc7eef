package record

import "strings"

// IsMissingCoordinate reports whether the text of a coordinate, or of a whole geometry, says that there
// is none. The infinities are what a projection gives for a point that it cannot place.
func IsMissingCoordinate(b []byte) bool {
	if len(b) > len("-infinity") {
		return false
	}
	switch strings.ToLower(string(b)) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "none", "nil", "null", "(null)", "<null>", `\n`, "undefined",
		"inf", "-inf", "infinity", "-infinity", "-", "--", ".", "?":
		return true
	}
	return false
}
