package job

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster/internal/part"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/processor"
)

// Item is a feature, or a part of one.
type Item struct {
	Label
	Geometry orb.Geometry // nil for a part
	Part     *part.Part
}

// Label is what results need of a feature besides its geometry.
type Label struct {
	Row    int
	Values []column.Value // of the data of a summary: those of its classes, and then one for each aggregate

	// Of a feature that has been taken apart.
	Hash uint32  // of its shape, which keeps the parts of two features with one row from being mixed
	Size float64 // its area or length, if a summary wants that
}

// Admission is what the policy makes of a feature.
type Admission struct {
	// Item is the feature as it is trusted from then on: with no empty part, and with no geometry if nothing is left.
	Item
	Skipped  bool
	Warnings []string // one for each flaw
}

// Follow returns a feature whose edges are all straight, given the rule of [Question.Edges].
func (q *Question) Follow(edges meridian.Rule, it Item, side Side) (Item, error) {
	if edges.HalfTurn == 0 {
		return it, nil
	}
	var given, followed column.Flat
	if known := given.AddOrb(it.Geometry) == nil; !known || !edges.Concerns(given) { // Admit will refuse an unknown type
		return it, nil
	}
	if err := edges.Follow(given, &followed); err != nil {
		return it, q.rowError(side, it.Row, err)
	}
	if len(followed.Parts) > 0 {
		it.Geometry = followed.Orb()
	}
	return it, nil
}

// Admit applies the policy to a feature, once and before any copy is made: a repair may move a box.
func (q *Question) Admit(it Item, side Side) (Admission, error) {
	name := q.Names[side]
	a := Admission{Item: Item{Label: it.Label}}
	if it.Row < 0 {
		return a, fmt.Errorf("%s: row %d: a row must be 0 or more", name, it.Row)
	}
	policy := processor.Policy(q.Policy)
	layer, err := processor.New([]orb.Geometry{it.Geometry}, processor.Invalid(policy), processor.Workers(1))
	if err != nil {
		return a, fmt.Errorf("%s: %w", name, renumber(err, []Item{it}))
	}
	for _, flaw := range layer.Flaws() {
		remedy := "repaired"
		if policy == processor.Skip {
			remedy = "skipped"
			a.Skipped = true
		}
		a.Warnings = append(a.Warnings, fmt.Sprintf("%s: row %d: %v; %s", name, it.Row, flaw.Err, remedy))
	}
	if _, some := layer.Bound(); some {
		a.Geometry, err = layer.Geometry(0)
	}
	return a, err
}

// renumber makes an error about a layer of the items name the feature's own row.
func renumber(err error, items []Item) error {
	if e, ok := errors.AsType[*processor.RowError](err); ok {
		return &processor.RowError{Row: items[e.Row].Row, Err: e.Err}
	}
	return err
}

// box returns that of the whole feature.
func (it *Item) box() geom.Box {
	if it.Part != nil {
		return it.Part.Box
	}
	return geom.BoxOf(it.Geometry.Bound())
}

// divisible reports whether the feature can go as parts. The members of a collection may overlap, so its edges do
// not tell its inside. And a stand-in needs some room around it.
func (it *Item) divisible(box geom.Box) bool {
	if _, is := it.Geometry.(orb.Collection); is {
		shape, err := geom.NewShape(it.Geometry)
		if err != nil || shape.Members() != nil {
			return false
		}
	}
	return box.Grow(0).Finite()
}

// Vertices returns how many vertices are sent with the item.
func (it *Item) Vertices() int {
	if it.Part != nil {
		return it.Part.Size()
	}
	return geom.CountVertices(it.Geometry)
}

// EncodeItem returns the bytes of an item.
func EncodeItem(it Item) ([]byte, error) {
	var e wire.Encoder
	it.encode(&e)
	e.Flag(it.Part != nil)
	if it.Part != nil {
		it.Part.Encode(&e)
	} else {
		e.Geometry(it.Geometry)
	}
	return e.Finish()
}

// DecodeItem returns the item of some bytes.
func DecodeItem(data []byte) (Item, error) {
	d := wire.NewDecoder(data)
	it := Item{Label: decodeLabel(d)}
	if d.Flag() {
		it.Part = part.Decode(d)
	} else {
		it.Geometry = d.Geometry()
	}
	return it, d.Finish()
}

func (l *Label) encode(e *wire.Encoder) {
	e.Number(l.Row).Number(int(int32(l.Hash)))
	e.Values(l.Values)
	e.Flag(l.Size != 0)
	if l.Size != 0 {
		e.Float(l.Size)
	}
}

func decodeLabel(d *wire.Decoder) Label {
	l := Label{Row: d.Number(), Hash: uint32(d.Number()), Values: d.Values()}
	if d.Flag() {
		l.Size = d.Float()
	}
	return l
}
