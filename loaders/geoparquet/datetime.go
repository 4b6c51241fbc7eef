package geoparquet

// A DateTime is text. It is written as a timestamp if that loses nothing: every value is a whole number of microseconds,
// and either all are in UTC or none has a zone. That is known only after the last row, but the types are in the footer.
// So while the values fit, their timestamps go in the file and their text in a scratch file. Should a later value not fit,
// that text is added before the footer, which then refers to it, and the timestamps are left unused.

import (
	"os"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/column"
)

// zones is the set of the ways in which some values give their zone.
type zones uint8

const (
	inUTC zones = 1 << iota
	noZone
	notTimestamp // an offset, a finer fraction, or text that is no instant
)

func (z zones) fitTimestamp() bool { return z == 0 || z == inUTC || z == noZone }

// timestamps is the other form of a chunk of DateTime.
type timestamps struct {
	zones zones
	chunk encodedChunk // empty unless the zones fit
}

func timestampField(name string, z zones) column.Field {
	return column.Field{Name: name, Type: column.Timestamp, Scale: 6, UTC: z != noZone}
}

func (e *encoder) timestamps(c *column.Column) (t timestamps) {
	micros := make([]int64, c.Len())
	for row := range micros {
		if c.IsNull(row) {
			continue
		}
		var zone zones
		micros[row], zone = parseTimestamp(c.Text.At(row))
		if t.zones |= zone; !t.zones.fitTimestamp() {
			return t
		}
	}
	t.chunk = e.numbers(&column.Column{Field: timestampField(c.Name, t.zones), Ints: micros, Nulls: c.Nulls})
	return t
}

func parseTimestamp(s string) (micros int64, zone zones) {
	const layout = time.DateOnly + "T" + clockLayout
	clock, isUTC := strings.CutSuffix(s, "Z")
	t, err := time.Parse(layout, clock)
	switch {
	case err != nil || len(clock) > len(layout) || t.Nanosecond()%1000 != 0:
		return 0, notTimestamp
	case isUTC:
		return t.UnixMicro(), inUTC
	}
	return t.UnixMicro(), noZone
}

// dateTimes is what a sink keeps of its fields of type DateTime.
type dateTimes struct {
	fields     []dateTimeField
	newScratch func() (*os.File, error)
	scratch    *os.File
	offset     int64 // its size
}

type dateTimeField struct {
	leaf  int
	zones zones
	texts []spareChunk // by row group, for those that have timestamps
}

// A spareChunk has its pages in the scratch file.
type spareChunk struct {
	encodedChunk
	offset int64
}

func newDateTimes(fields []column.Field, scratch func() (*os.File, error)) dateTimes {
	d := dateTimes{newScratch: scratch}
	for leaf, field := range fields {
		if field.Type == column.DateTime {
			d.fields = append(d.fields, dateTimeField{leaf: leaf})
		}
	}
	return d
}

// choose puts timestamps in place of text in the next row group, for the fields in which all values have fitted.
func (d *dateTimes) choose(g *rowGroup) error {
	for i, t := range g.timestamps {
		field := &d.fields[i]
		if field.zones |= t.zones; !field.zones.fitTimestamp() {
			continue
		}
		spare, err := d.setAside(g.chunks[field.leaf])
		if err != nil {
			return err
		}
		field.texts = append(field.texts, spare)
		g.chunks[field.leaf] = t.chunk
	}
	return nil
}

func (d *dateTimes) setAside(chunk encodedChunk) (spare spareChunk, err error) {
	if d.scratch == nil {
		if d.scratch, err = d.newScratch(); err != nil {
			return spare, err
		}
	}
	spare = spareChunk{encodedChunk{ColumnMetaData: chunk.ColumnMetaData}, d.offset}
	d.offset += chunk.TotalCompressedSize
	_, err = d.scratch.Write(chunk.pages)
	return spare, err
}

// settleDateTimes declares each such field a timestamp, or else gives it back its text.
func (s *sink) settleDateTimes() error {
	for _, field := range s.dateTimes.fields {
		if field.zones.fitTimestamp() {
			element := &s.footer.Schema[1+field.leaf] // the root is first
			*element = elementOf(timestampField(element.Name, field.zones))
			continue
		}
		for group, spare := range field.texts {
			spare.pages = make([]byte, spare.TotalCompressedSize)
			if _, err := s.dateTimes.scratch.ReadAt(spare.pages, spare.offset); err != nil {
				return err
			}
			if err := s.writeChunk(&s.footer.RowGroups[group], field.leaf, spare.encodedChunk); err != nil {
				return err
			}
		}
	}
	return nil
}
