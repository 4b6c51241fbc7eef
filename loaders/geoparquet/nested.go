package geoparquet

import (
	"bytes"
	"encoding/json"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Nested columns are stored leaf by leaf, as in Dremel (Melnik and others, 2010). An entry's definition level says how
// many of the optional or repeated nodes above it are present, and its repetition level in which list it starts a new
// element. A node that is null or empty has one entry in each of its leaves. So the first leaf of a node tells its
// structure, and the others move in step.

// An assembler makes attribute values from the cursors of a batch.
type assembler struct {
	cursors []cursor // by leaf
	warn    func(record.Note)
	json    []byte
}

// value returns a column's value in the next row.
func (a *assembler) value(column *node) any {
	if column.isScalar() {
		return a.scalar(column)
	}
	a.json = a.json[:0]
	a.field(column)
	if string(a.json) == "null" {
		return nil
	}
	return json.RawMessage(bytes.Clone(a.json))
}

func (a *assembler) scalar(leaf *node) any {
	b, ok := a.cursors[leaf.first].next()
	if !ok {
		return nil
	}
	return leaf.scalar.value(b, a.warn)
}

// field appends a node with all its repetitions.
func (a *assembler) field(n *node) {
	first := &a.cursors[n.first]
	present := first.definition() >= n.definition
	if !present {
		for i := n.first; i < n.end; i++ {
			a.cursors[i].next()
		}
	}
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
		a.json = text.AppendJSON(a.json, a.scalar(n))
	case wrapperShape:
		a.field(n.children[0])
	case entryShape:
		start := len(a.json)
		a.field(n.children[0])
		if a.json[start] != '"' { // JSON's keys are strings
			a.json = text.AppendJSONString(a.json[:start], string(a.json[start:]))
		}
		a.json = append(a.json, ':')
		a.field(n.children[1])
	case structShape:
		separator := byte('{')
		for _, child := range n.children {
			a.json = text.AppendJSONString(append(a.json, separator), child.Name)
			a.json = append(a.json, ':')
			a.field(child)
			separator = ','
		}
		a.json = append(a.json, '}')
	}
}
