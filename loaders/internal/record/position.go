package record

import "cmp"

// A Divisible source can read a stretch of its file alone. Stretches are measured in a unit of the format's own,
// such as bytes or row groups.
type Divisible interface {
	// Length returns the units in the file, or 0 if this file cannot be divided.
	Length() int64
	// Narrow makes the source read from a position up to the unit to, or to the end of the file if that is ToEnd.
	// It is called before Next.
	Narrow(from Position, to int64) error
	// End returns the position that Next has reached when it returns io.EOF, but for its Unit and Row.
	End() Position
}

// ToEnd is where the last stretch ends. That may be beyond the last unit, if the units are those of an index.
const ToEnd = -1

// A Position is a place in a file, with all that a source would carry there from what came before.
type Position struct {
	Unit int64
	Row  int

	// Of GeoJSON.
	Newlines            int
	CRS                 string
	PlainPart, CutShort bool

	// Of a shapefile, in bytes of the .shp.
	Furthest   int64 // the end of the furthest record
	Used, Room int64 // what records have taken, and the most that they may
}

// Then returns the position after a further stretch, given the End of a source that began it with no past. It
// returns false if a source that knew the past might have read the stretch otherwise.
func (p Position) Then(stretch Position) (Position, bool) {
	oneSystem := p.CRS == "" || stretch.CRS == "" || p.CRS == stretch.CRS
	after := Position{
		Unit:      stretch.Unit,
		Row:       p.Row + stretch.Row,
		Newlines:  p.Newlines + stretch.Newlines,
		CRS:       cmp.Or(p.CRS, stretch.CRS),
		PlainPart: p.PlainPart || stretch.PlainPart,
		CutShort:  p.CutShort || stretch.CutShort,
		Furthest:  max(p.Furthest, stretch.Furthest),
		Used:      p.Used + stretch.Used,
		Room:      stretch.Room,
	}
	return after, oneSystem && after.Used <= after.Room
}
