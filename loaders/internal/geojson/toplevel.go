package geojson

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

var cutShort = record.Note{
	Kind:    record.WarnFile,
	Message: "the file says that its server cut it short (exceededTransferLimit, or numberMatched); it is incomplete unless it has every page",
}

// A topLevel is what a collection, an array or a lone feature says of itself. A file may be several of these that were
// joined end to end.
type topLevel struct {
	crs               []byte // the value of each member, or nil
	properties        []byte
	exceeded          bool
	matched, returned []byte

	located   bool // a feature with coordinates has been met
	inDegrees bool // the first such names no system, and could be in degrees
}

func (t *topLevel) noteMember(name string, value []byte) {
	switch name {
	case "crs":
		t.crs = value
	case "properties":
		t.properties = value
	case "exceededTransferLimit":
		t.exceeded = string(value) == "true"
	case "numberMatched":
		t.matched = value
	case "numberReturned":
		t.returned = value
	}
}

// noteItem looks at the first vertex of the first feature that has one. A bare geometry takes the system of its file.
func (t *topLevel) noteItem(item []byte) {
	if t.located {
		return
	}
	_, rest, _ := bytes.Cut(item, []byte(`"geometry"`))
	_, rest, _ = bytes.Cut(rest, []byte(`"coordinates"`))
	rest = bytes.TrimLeft(rest, ":[ \t\r\n")
	x, n := text.Float(rest)
	y, _ := text.Float(bytes.TrimLeft(rest[n:], ", \t\r\n"))
	t.located = n > 0
	t.inDegrees = t.located && math.Abs(x) <= 180 && math.Abs(y) <= 90 && !bytes.Contains(item, []byte(`"crs"`))
}

// isPlain reports whether the value is as RFC 7946 has it, and so in WGS 84.
func (t *topLevel) isPlain() bool { return t.inDegrees && (t.crs == nil || string(t.crs) == "null") }

// isCutShort reports whether a collection is one page of a longer answer, as ArcGIS and the OGC's services mark that.
func (t *topLevel) isCutShort() bool {
	var properties struct{ ExceededTransferLimit bool }
	_ = json.Unmarshal(t.properties, &properties) // anything else says nothing
	matched, _ := strconv.Atoi(string(t.matched)) // it may be "unknown"
	returned, err := strconv.Atoi(string(t.returned))
	return t.exceeded || properties.ExceededTransferLimit || err == nil && returned < matched
}
