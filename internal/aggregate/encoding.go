package aggregate

// An encoded cell is its count and then the state of each column. The encoding passes between the workers of one job,
// and is never stored. It is also the one way by which cells are merged.

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/column"
)

// Merge adds the rows of a cell of other, which must have the same columns, to a cell of c.
func (c *Cells) Merge(cell int, other *Cells, otherCell int) {
	_, _ = c.MergeEncoded(cell, other.AppendEncoded(nil, otherCell)) // it is well formed
}

// AppendEncoded appends the bytes of a cell.
func (c *Cells) AppendEncoded(b []byte, cell int) []byte {
	count := c.counts[c.orEmpty(cell)]
	b = binary.AppendVarint(b, count)
	if count > 0 {
		for _, r := range c.reducers {
			b = r.encode(cell, b)
		}
	}
	return b
}

// MergeEncoded is Merge for the cell that b starts with. It returns the rest of b. After an error the cell is of no use.
func (c *Cells) MergeEncoded(cell int, b []byte) (rest []byte, err error) {
	d := &decoder{rest: b}
	if count := d.int(); count > 0 {
		c.reach(cell)
		c.counts[cell] += count
		for _, r := range c.reducers {
			r.merge(cell, d)
		}
	}
	return d.rest, d.err
}

// Merge adds another sum, and keeps none of its memory.
func (s *Sum) Merge(other *Sum) {
	_, _ = s.MergeEncoded(other.AppendEncoded(nil)) // it is well formed
}

// AppendEncoded appends the bytes of the sum.
func (s *Sum) AppendEncoded(b []byte) []byte {
	b = appendFloat(b, s.high)
	b = appendFloat(b, s.low)
	if s.rest == nil {
		return binary.AppendVarint(b, 0)
	}
	b = binary.AppendVarint(b, 1)
	b = appendFloat(b, s.rest.special)
	b = binary.AppendVarint(b, int64(s.rest.first))
	b = binary.AppendVarint(b, int64(len(s.rest.digits)))
	for _, digit := range s.rest.digits {
		b = binary.AppendVarint(b, digit)
	}
	return b
}

// MergeEncoded is Merge for the sum that b starts with. It returns the rest of b.
func (s *Sum) MergeEncoded(b []byte) (rest []byte, err error) {
	d := &decoder{rest: b}
	d.addTo(s)
	return d.rest, d.err
}

// appendFloat puts the exponent in the low bytes of a varint, so that 0 and round numbers are short.
func appendFloat(b []byte, x float64) []byte {
	return binary.AppendVarint(b, int64(bits.ReverseBytes64(math.Float64bits(x))))
}

var errMalformed = errors.New("an encoded aggregate is malformed")

// A decoder gives zeros once it has met an error.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) fail() { d.rest, d.err = nil, errMalformed }

func (d *decoder) int() int64 {
	n, size := binary.Varint(d.rest)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

// between reads a number that must be in a range.
func (d *decoder) between(least, greatest int64) int64 {
	n := d.int()
	if n < least || n > greatest {
		d.fail()
		return 0
	}
	return n
}

// count reads the number of some things that follow, each of a byte or more.
func (d *decoder) count() int { return int(d.between(0, int64(len(d.rest)))) }

func (d *decoder) float() float64 { return math.Float64frombits(bits.ReverseBytes64(uint64(d.int()))) }

// value reads a tagged value, whose text is not copied.
func (d *decoder) value() column.Value {
	v, size := column.ReadTagged(d.rest)
	d.rest = d.rest[size:]
	if size == 0 {
		d.fail()
	}
	return v
}

// addTo reads a sum, and adds it to s.
func (d *decoder) addTo(s *Sum) {
	const furthest = 100 // no product of two doubles has a digit at a place so far from 0
	s.Add(d.float())
	s.Add(d.float())
	if d.int() == 0 {
		return
	}
	s.spill().special += d.float()
	first := int(d.between(-furthest, furthest))
	for i := range d.count() {
		s.rest.addDigit(first+i, d.between(-maxDigit, maxDigit))
	}
}
