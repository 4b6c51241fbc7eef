package geoparquet

import (
	"math"
	"math/big"
	"slices"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Nested columns are stored leaf by leaf, as in Dremel (Melnik and others, 2010). An entry's definition level says how
// many of the optional or repeated nodes above it are present, and its repetition level in which list it starts a new
// element. A node that is null or empty has one entry in each of its leaves. So the first leaf of a node tells its
// structure, and the others move in step.

// A cursor goes through the entries that a leaf has in the rows of a job. Past the last, its levels are 0.
type cursor struct {
	repetitions, definitions []byte
	values                   column.Column // by entry
	entry                    int
}

func (c *cursor) repetition() uint8 { return levelAt(c.repetitions, c.entry) }
func (c *cursor) definition() uint8 { return levelAt(c.definitions, c.entry) }

func levelAt(levels []byte, entry int) uint8 {
	if entry >= len(levels) {
		return 0
	}
	return levels[entry]
}

// next moves past an entry, and returns its value.
func (c *cursor) next() column.Value {
	c.entry++
	if c.entry > c.values.Len() {
		return column.Value{}
	}
	row := c.entry - 1
	if v := &c.values; v.Type == column.Decimal && !v.IsNull(row) {
		return record.DecimalValue(big.NewInt(v.Ints[row]), int(v.Scale))
	}
	return c.values.Value(row)
}

// newCursor returns a cursor at the start of the rows that are left.
func (j *job) newCursor(leaf *node) (c cursor, err error) {
	s := j.selection(leaf)
	if c.values, err = s.column(); err != nil {
		return c, err
	}
	c.repetitions, c.definitions = make([]byte, 0, len(s.entries)), make([]byte, 0, len(s.entries))
	for p, entries := range s.byPage() {
		for _, entry := range entries {
			c.repetitions = append(c.repetitions, levelAt(p.repetition, entry-p.firstEntry))
			c.definitions = append(c.definitions, levelAt(p.definition, entry-p.firstEntry))
		}
	}
	return c, nil
}

// listEntries returns the entries of some rows of a list, and the row of each.
func listEntries(pages []*page, wanted []int) (entries, rows []int) {
	expected := 0
	for _, p := range pages {
		first, _ := slices.BinarySearch(wanted, p.firstRow)
		end, _ := slices.BinarySearch(wanted, p.endRow)
		expected += len(p.repetition) * (end - first) / max(p.endRow-p.firstRow, 1)
	}
	expected += expected / 8 // rows differ in length
	entries, rows = make([]int, 0, expected), make([]int, 0, expected)
	for _, p := range pages {
		row := p.firstRow - 1 // the page may start within a row
		for i, level := range p.repetition {
			if level == 0 {
				row++
			}
			if row > wanted[0] {
				wanted = wanted[1:]
			}
			if len(wanted) == 0 {
				return entries, rows
			}
			if row == wanted[0] {
				entries = append(entries, p.firstEntry+i)
				rows = append(rows, row)
			}
		}
	}
	return entries, rows
}

var errInfinite = record.Unsupported("a nested column is read as JSON, which has no infinite numbers")

// An assembler makes the JSON of a nested column.
type assembler struct {
	cursors  []cursor // by leaf
	json     []byte
	metadata []byte // of the variant in hand
	err      error
}

// assemble returns a nested column's values in the rows that are left.
func (j *job) assemble(n *node) (c column.Column, err error) {
	a := assembler{cursors: make([]cursor, n.end)}
	leaves := j.leaves[n.first:n.end]
	for _, leaf := range leaves {
		if a.cursors[leaf.first], err = j.newCursor(leaf); err != nil {
			return c, err
		}
		if i := slices.IndexFunc(a.cursors[leaf.first].values.Floats, func(x float64) bool { return math.IsInf(x, 0) }); i >= 0 {
			return c, j.selection(leaf).fail(i, errInfinite)
		}
	}
	c.Type = column.JSON
	for _, row := range j.rows {
		a.json = a.json[:0]
		a.field(n)
		switch {
		case a.err != nil:
			return c, inColumn(j.groupStart+row, n, a.err)
		case len(a.json) > record.MaxRecord:
			return c, inColumn(j.groupStart+row, n, record.ErrTooLarge)
		case string(a.json) == "null":
			c.AppendNull()
		default:
			c.AppendValue(column.Value{Kind: column.IsJSON, Text: unsafe.String(&a.json[0], len(a.json))}) // it makes a copy
		}
	}
	for _, leaf := range leaves {
		if ended := &a.cursors[leaf.first]; ended.entry != ended.values.Len() {
			return c, inColumn(j.groupStart+j.first, leaf, errEntries)
		}
	}
	return c, nil
}

// enter reports whether a node is present. If not, it moves past the entries that stand for it.
func (a *assembler) enter(n *node) bool {
	present := a.cursors[n.first].definition() >= n.definition
	for i := n.first; i < n.end && !present; i++ {
		a.cursors[i].entry++
	}
	return present
}

// key appends that of the next member of an object.
func (a *assembler) key(name string) {
	if a.json[len(a.json)-1] != '{' {
		a.json = append(a.json, ',')
	}
	a.json = append(column.AppendJSONString(a.json, name), ':')
}

// field appends a node with all its repetitions.
func (a *assembler) field(n *node) {
	first := &a.cursors[n.first]
	present := a.enter(n)
	switch {
	case n.repeated():
		brackets := "[]"
		if n.shape == entryShape {
			brackets = "{}"
		}
		a.json = append(a.json, brackets[0])
		for present {
			a.element(n)
			present = first.repetition() == n.repetition && len(a.json) <= record.MaxRecord
			if present {
				a.json = append(a.json, ',')
			}
		}
		a.json = append(a.json, brackets[1])
	case present:
		a.element(n)
	default:
		a.json = append(a.json, "null"...)
	}
}

// element appends one occurrence of a node that is present.
func (a *assembler) element(n *node) {
	switch n.shape {
	case leafShape:
		a.json = a.cursors[n.first].next().AppendJSON(a.json)
	case wrapperShape:
		a.field(n.children[0])
	case entryShape:
		start := len(a.json)
		a.field(n.children[0])
		if a.json[start] != '"' { // JSON's keys are strings
			a.json = column.AppendJSONString(a.json[:start], string(a.json[start:]))
		}
		a.json = append(a.json, ':')
		a.field(n.children[1])
	case structShape:
		a.json = append(a.json, '{')
		for _, child := range n.children {
			a.key(child.Name)
			a.field(child)
		}
		a.json = append(a.json, '}')
	case variantShape:
		a.metadata = a.binary(n.find("metadata"))
		fallthrough
	case shreddedShape:
		if !a.shredded(n) {
			a.json = append(a.json, "null"...)
		}
	}
}
