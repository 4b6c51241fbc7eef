package record

// The kinds of warning.
const (
	WarnZM        = "zm"
	WarnGeometry  = "geometry"
	WarnAttribute = "attribute"
	WarnEncoding  = "encoding"
	WarnFile      = "file"
	WarnCRS       = "crs"
	WarnOption    = "option"
)

// A Note is something worth telling the user. Equal notes are counted, not repeated, so a message
// names no row or value.
type Note struct{ Kind, Message string }

// Notes that several formats make.
var (
	ClosedRing    = Note{WarnGeometry, "closed a ring that did not end where it began"}
	FollowedArcs  = Note{WarnGeometry, "circular arcs are read as straight edges, within 1/100,000 of each arc's length"}
	NoCoordinates = Note{WarnGeometry, "coordinates are missing, so the row has no geometry"}
	NotDegrees    = Note{WarnGeometry, "a longitude or latitude is out of range"}
	DroppedMember = Note{WarnGeometry, "dropped a member of a multipoint or a collection whose coordinates are missing"}
)

// A Warning is a note with the rows that it concerns.
type Warning struct {
	Note
	Row   int // the first, or -1 for the file as a whole
	Count int
	last  int // the latest row counted
}

// Warnings lists each note once, in order of first appearance.
type Warnings []Warning

// Add records that a note applies to a row, or with -1 to the whole file. Adding it again for the
// same row does not raise its count.
func (ws *Warnings) Add(n Note, row int) {
	ws.merge(Warning{Note: n, Row: row, Count: 1, last: row})
}

// Merge adds the warnings of later rows.
func (ws *Warnings) Merge(later Warnings) {
	for _, w := range later {
		ws.merge(w)
	}
}

// Shift renumbers warnings whose rows count from 0, to count from first. No more may be added for those rows.
func (ws Warnings) Shift(first int) {
	for i := range ws {
		if ws[i].Row >= 0 {
			ws[i].Row += first
		}
		ws[i].last = ws[i].Row
	}
}

func (ws *Warnings) merge(w Warning) {
	for i := range *ws {
		have := &(*ws)[i]
		if have.Note != w.Note {
			continue
		}
		if have.last != w.last {
			have.Count += w.Count
			have.last = w.last
		}
		return
	}
	*ws = append(*ws, w)
}
