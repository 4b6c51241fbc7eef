package dbf

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A binary cell cannot be blank, so Visual FoxPro keeps nulls in a hidden field of flags. Its bits are given out in the
// order of the fields.

const noBit = -1

// A flagCounter is the number of bits that have been given out.
type flagCounter int

// next returns the next bit if one is needed, or else noBit.
func (c *flagCounter) next(needed bool) int {
	if !needed {
		return noBit
	}
	*c++
	return int(*c) - 1
}

// flagged reports whether a bit is set in the null flags of a row.
func (h *Header) flagged(row []byte, bit int) bool {
	return bit != noBit && bit/8 < h.nullFlags.width && row[h.nullFlags.offset+bit/8]>>(bit%8)&1 != 0
}

// binaryValue reads a cell of one of FoxPro's binary types. It returns false if that is malformed, or is an amount that
// a float64 would round.
func (d *cellDecoder) binaryValue(cell []byte) (v column.Value, ok bool) {
	if d.dbfType == typeInteger && len(cell) == 4 {
		return column.IntValue(int64(int32(binary.LittleEndian.Uint32(cell)))), true
	}
	if d.dbfType == typeInteger || len(cell) != 8 {
		return column.Value{}, false
	}
	bits := binary.LittleEndian.Uint64(cell)
	switch {
	case string(cell) == "        ": // a row that was added and never filled
		return column.Value{}, true
	case d.dbfType == typeDouble:
		return column.FloatValue(math.Float64frombits(bits)), true
	case d.dbfType == typeCurrency:
		const perUnit, fifteenDigits = 1e4, 1e15
		amount := float64(int64(bits))
		return column.FloatValue(amount / perUnit), math.Abs(amount) < fifteenDigits
	}
	return d.dateTime(int64(uint32(bits)), int64(bits>>32))
}

// dateTime returns the reading of a local clock, as ISO 8601 writes it. The day 0 means null.
func (d *cellDecoder) dateTime(julianDay, milliseconds int64) (v column.Value, ok bool) {
	const julianDayOf1970, millisecondsPerDay = 2440588, 24 * 60 * 60 * 1000
	if julianDay == 0 {
		return column.Value{}, true
	}
	clock := time.UnixMilli((julianDay-julianDayOf1970)*millisecondsPerDay + milliseconds).UTC()
	d.day = clock.AppendFormat(d.day[:0], "2006-01-02T15:04:05.999")
	s, _ := text.View(d.day)
	return column.TextValue(s), milliseconds <= millisecondsPerDay && clock.Year() >= 0 && clock.Year() <= 9999
}
