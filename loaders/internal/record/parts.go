package record

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// Gaps follows the positions of one geometry that have a coordinate missing: null, NaN or the like.
//
// Such a position takes the whole line or polygon with it, multi forms included, since the rest would be
// another shape. Of a multipoint or a collection, only the member that has it is dropped.
type Gaps struct {
	Missing bool // the decoder sets it on meeting such a position
	dropped bool // whether a member has been dropped
}

// KeepMember is called after each member of a multipoint or a collection, and reports whether it is whole.
func (gaps *Gaps) KeepMember() bool {
	whole := !gaps.Missing
	gaps.dropped = gaps.dropped || !whole
	gaps.Missing = false
	return whole
}

// Settle returns the geometry that has been read, or nil if nothing of it can be used. It warns of any loss.
func (gaps *Gaps) Settle(g orb.Geometry, warn func(Note)) orb.Geometry {
	switch {
	case gaps.Missing || gaps.dropped && hasNoMembers(g):
		warn(NoCoordinates)
		return nil
	case gaps.dropped:
		warn(DroppedMember)
	}
	return g
}

func hasNoMembers(g orb.Geometry) bool {
	points, isMultiPoint := g.(orb.MultiPoint)
	parts, isCollection := g.(orb.Collection)
	return isMultiPoint && len(points) == 0 || isCollection && len(parts) == 0
}

// DropEmpty removes the empty parts of a multi-geometry, in place.
func DropEmpty[Multi ~[]Part, Part ~[]E, E orb.Point | orb.Ring](parts Multi) Multi {
	return slices.DeleteFunc(parts, func(part Part) bool { return len(part) == 0 })
}

// JoinLines returns the line that the sections of a compound curve make. The vertex at which one ends and
// the next begins is given once.
func JoinLines(sections []orb.LineString) orb.LineString {
	line := orb.LineString{}
	for _, section := range sections {
		if len(line) > 0 && len(section) > 0 && section[0] == line[len(line)-1] {
			section = section[1:]
		}
		line = append(line, section...)
	}
	return line
}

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
