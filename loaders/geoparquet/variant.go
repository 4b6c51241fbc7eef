package geoparquet

// A variant is a value of any type, as in JSON. Its column has a dictionary of keys (metadata), and the value in a binary
// encoding (value), which the library decodes. A writer may shred it: what is of the expected type then goes into ordinary
// columns (typed_value), and each of their members or elements is again such a pair of value and typed_value.

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/parquet-go/parquet-go/variant"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// settleVariant gives a group the shape of a variant or a shredded part of one, if it has that structure.
func (n *node) settleVariant(s shape) {
	isUnfit := func(child *node) bool {
		isEncoded := child.Name == "value" || child.Name == "metadata" && s == variantShape
		isBinary := child.shape == leafShape && child.scalar.field.Type == column.Bytes
		isKnown := child.Name == "typed_value" || isEncoded && isBinary
		return child.repeated() || !isKnown || n.find(child.Name) != child
	}
	if n.shape != structShape || slices.ContainsFunc(n.children, isUnfit) || s == variantShape && n.find("metadata") == nil {
		return
	}
	n.shape = s
	switch typed := n.find("typed_value"); {
	case typed == nil:
	case typed.shape == structShape:
		for _, member := range typed.children {
			member.settleVariant(shreddedShape)
		}
	case typed.shape == wrapperShape && typed.children[0].shape == wrapperShape:
		typed.children[0].children[0].settleVariant(shreddedShape)
	}
}

// binary moves past the entry of a leaf, which may be nil, and returns its bytes.
func (a *assembler) binary(leaf *node) []byte {
	if leaf == nil {
		return nil
	}
	c := &a.cursors[leaf.first]
	if c.entry++; c.entry > c.values.Len() {
		return nil
	}
	return c.values.Text.Bytes(c.entry - 1)
}

// shredded appends a pair of value and typed_value. If both are null, it appends nothing and returns false.
func (a *assembler) shredded(n *node) bool {
	encoded := a.binary(n.find("value"))
	typed := n.find("typed_value")
	switch {
	case typed == nil || !a.enter(typed):
		if len(encoded) == 0 {
			return false
		}
		a.variant(a.decode(encoded))
	case typed.shape == structShape:
		a.shreddedObject(typed, encoded)
	default:
		a.element(typed)
	}
	return true
}

// shreddedObject appends the members that have columns, and then the rest, which are encoded.
func (a *assembler) shreddedObject(typed *node, rest []byte) {
	a.json = append(a.json, '{')
	for _, member := range typed.children {
		start := len(a.json)
		a.key(member.Name)
		if member.shape != shreddedShape {
			a.field(member)
		} else if !a.enter(member) || !a.shredded(member) {
			a.json = a.json[:start]
		}
	}
	if len(rest) > 0 {
		a.members(a.decode(rest))
	}
	a.json = append(a.json, '}')
}

// decode returns null after an error, which it keeps.
func (a *assembler) decode(encoded []byte) variant.Value {
	budget := len(encoded)
	v, err := variant.Null(), checkVariant(encoded, 0, &budget)
	var keys variant.Metadata
	if err == nil {
		keys, err = variant.DecodeMetadata(a.metadata)
	}
	if err == nil {
		v, err = variant.Decode(keys, encoded)
	}
	if err != nil {
		a.err = record.Corrupt("the variant is damaged: %v", err)
	}
	return v
}

// checkVariant walks an encoded value, and takes its bytes from a budget. The library recurses without limit, and decodes a
// part once for each offset that points to it, so a few bytes could otherwise fill the memory.
func checkVariant(b []byte, depth int, budget *int) (err error) {
	defer recoverAsCorrupt(&err)
	number := func(at, size int) (n int) {
		for _, digit := range slices.Backward(b[at : at+size : len(b)]) {
			n = n<<8 | int(digit)
		}
		return n
	}
	// The first byte has the kind in two bits. Above those, an object or an array has the sizes of its numbers.
	header := int(b[0] >> 2)
	offsetSize, idSize, countSize := header&3+1, 0, 0
	switch variant.BasicType(b[0] & 3) {
	case variant.BasicObject:
		idSize, countSize = header>>2&3+1, header>>4&1*3+1
	case variant.BasicArray:
		countSize = header>>2&1*3 + 1
	case variant.BasicPrimitive:
		if t := variant.PrimitiveType(header); t == variant.PrimitiveString || t == variant.PrimitiveBinary {
			*budget -= number(1, lengthSize)
		}
	}
	count := number(1, countSize)
	if *budget -= 1 + count; *budget < 0 {
		return errCutOff
	}
	if depth > record.MaxDepth {
		return record.ErrTooDeep
	}
	offsets := 1 + countSize + count*idSize
	values := offsets + (count+1)*offsetSize
	for i := 0; i < count && err == nil; i++ {
		err = checkVariant(b[values+number(offsets+i*offsetSize, offsetSize):], depth+1, budget)
	}
	return err
}

// variant appends a decoded value.
func (a *assembler) variant(v variant.Value) {
	switch {
	case len(a.json) > record.MaxRecord:
	case v.Basic() == variant.BasicObject:
		a.json = append(a.json, '{')
		a.members(v)
		a.json = append(a.json, '}')
	case v.Basic() == variant.BasicArray:
		a.json = append(a.json, '[')
		for i, element := range v.ArrayValue().Elements {
			if i > 0 {
				a.json = append(a.json, ',')
			}
			a.variant(element)
		}
		a.json = append(a.json, ']')
	case v.Basic() == variant.BasicShortString:
		a.json = column.AppendJSONString(a.json, v.Str())
	default:
		plain, err := primitiveValue(v)
		if err != nil {
			a.err = err
		}
		a.json = plain.AppendJSON(a.json)
	}
}

func (a *assembler) members(object variant.Value) {
	for _, member := range object.ObjectValue().Fields {
		if len(a.json) <= record.MaxRecord {
			a.key(member.Name)
			a.variant(member.Value)
		}
	}
}

// primitiveValue returns a value as a column of its type would have it.
func primitiveValue(v variant.Value) (column.Value, error) {
	stored := func(field column.Field) (column.Value, error) {
		return (&column.Column{Field: field, Ints: []int64{v.Int()}}).Value(0), nil
	}
	switch t := v.Type(); t {
	case variant.PrimitiveNull:
		return column.Value{}, nil
	case variant.PrimitiveTrue, variant.PrimitiveFalse:
		return column.BoolValue(v.BoolValue()), nil
	case variant.PrimitiveFloat, variant.PrimitiveDouble:
		x := v.FloatValue()
		if math.IsInf(x, 0) {
			return column.Value{}, errInfinite
		}
		if t == variant.PrimitiveFloat {
			x = column.Widen(float32(x))
		}
		return column.FloatValue(x), nil
	case variant.PrimitiveDecimal4, variant.PrimitiveDecimal8:
		return record.DecimalValue(big.NewInt(v.Int()), int(v.Scale())), nil
	case variant.PrimitiveDecimal16:
		digits := v.Decimal16Value()
		slices.Reverse(digits[:]) // it is little-endian
		return record.DecimalValue(unscaled(digits[:], false), int(v.Scale())), nil
	case variant.PrimitiveString:
		return column.TextValue(v.Str()), nil
	case variant.PrimitiveBinary:
		return column.TextValue(fmt.Sprintf("%X", v.Bytes())), nil
	case variant.PrimitiveUUID:
		return column.TextValue(v.UUIDValue().String()), nil
	case variant.PrimitiveDate:
		return stored(column.Field{Type: column.Date})
	case variant.PrimitiveTime:
		return timeValue(v.Int(), time.Microsecond, clockLayout)
	case variant.PrimitiveTimestamp, variant.PrimitiveTimestampNTZ:
		return stored(column.Field{Type: column.Timestamp, Scale: 6, UTC: t == variant.PrimitiveTimestamp})
	case variant.PrimitiveTimestampNanos, variant.PrimitiveTimestampNTZNanos:
		return stored(column.Field{Type: column.Timestamp, Scale: 9, UTC: t == variant.PrimitiveTimestampNanos})
	}
	return column.IntValue(v.Int()), nil
}
