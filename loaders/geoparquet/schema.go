package geoparquet

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A node is a column of the schema, or a part of a nested one. Only leaves are stored.
type node struct {
	*format.SchemaElement
	path       string // for messages
	children   []*node
	shape      shape
	definition uint8 // the least definition level at which the node is present
	repetition uint8 // the repetition level that starts another element of it
	first, end int   // the range of its leaves among the schema's
	scalar     scalar
	arrow      *arrowLayout // nil unless it is a column of GeoArrow
}

// A shape is how a node appears in JSON.
type shape uint8

const (
	leafShape     shape = iota
	structShape         // an object of its children
	wrapperShape        // its only child, as with the outer levels of a list or a map
	entryShape          // a key and a value of a map
	variantShape        // a value of any type: see variant.go
	shreddedShape       // a member or an element of a variant
)

func (n *node) repeated() bool { return n.RepetitionType.V == format.Repeated }

// isScalar reports whether the node has at most one value in a row.
func (n *node) isScalar() bool { return n.shape == leafShape && n.repetition == 0 }

// isString reports whether a leaf's bytes are meant as text.
func (n *node) isString() bool {
	switch logicalType(n.SchemaElement).(type) {
	case *format.StringType, *format.EnumType:
		return true
	}
	return false
}

// find returns the descendant with a path of names, or nil.
func (n *node) find(path ...string) *node {
	for _, name := range path {
		i := slices.IndexFunc(n.children, func(child *node) bool { return child.Name == name })
		if i < 0 {
			return nil
		}
		n = n.children[i]
	}
	return n
}

// A schemaParser rebuilds the tree from its elements, which the footer lists depth first.
type schemaParser struct {
	rest   []format.SchemaElement
	leaves []*node
}

func parseSchema(elements []format.SchemaElement) (root *node, leaves []*node, err error) {
	if len(elements) == 0 {
		return nil, nil, record.Corrupt("the file has no schema")
	}
	p := schemaParser{rest: elements[1:]}
	root = &node{SchemaElement: &elements[0], shape: structShape}
	if err := p.children(root, 0); err != nil {
		return nil, nil, err
	}
	if len(p.rest) > 0 {
		return nil, nil, record.Corrupt("the schema has elements that belong to no column")
	}
	return root, p.leaves, nil
}

func (p *schemaParser) children(parent *node, depth int) error {
	if depth > record.MaxDepth {
		return record.ErrTooDeep
	}
	for range parent.NumChildren.V {
		child, err := p.node(parent, depth+1)
		if err != nil {
			return err
		}
		parent.children = append(parent.children, child)
	}
	return nil
}

func (p *schemaParser) node(parent *node, depth int) (n *node, err error) {
	if len(p.rest) == 0 {
		return nil, record.Corrupt("the schema is cut off")
	}
	n = &node{SchemaElement: &p.rest[0], definition: parent.definition, repetition: parent.repetition, first: len(p.leaves)}
	p.rest = p.rest[1:]
	n.path = strings.TrimPrefix(parent.path+"."+n.Name, ".")
	if n.RepetitionType.V != format.Required {
		n.definition++
	}
	if n.repeated() {
		n.repetition++
	}
	switch {
	case !utf8.ValidString(n.Name):
		err = fmt.Errorf("the name of column %.80q: %w", n.path, driver.ErrNotUTF8)
	case n.NumChildren.V > 0:
		if err = p.children(n, depth); err == nil {
			n.settleShape()
		}
	case !n.Type.Valid || n.width() < 0:
		err = record.Corrupt("column %s has no valid type", n.path)
	case len(p.leaves) == record.MaxFields:
		err = record.ErrTooWide
	default:
		p.leaves = append(p.leaves, n)
		n.scalar, err = scalarOf(n)
	}
	n.end = len(p.leaves)
	return n, err
}

// settleShape recognizes variants, lists and maps, with the older forms of list that Parquet's LogicalTypes.md describes.
func (n *node) settleShape() {
	n.shape = structShape
	if _, isVariant := logicalType(n.SchemaElement).(*format.VariantType); isVariant {
		n.settleVariant(variantShape)
		return
	}
	inner := n.children[0]
	if len(n.children) > 1 || !inner.repeated() {
		return
	}
	switch logicalType(n.SchemaElement).(type) {
	case *format.ListType:
		n.shape = wrapperShape
		innerIsElement := len(inner.children) != 1 || inner.children[0].repeated() ||
			inner.Name == "array" || inner.Name == n.Name+"_tuple"
		if !innerIsElement {
			inner.shape = wrapperShape
		}
	case *format.MapType:
		n.shape = wrapperShape
		if len(inner.children) == 2 {
			inner.shape = entryShape
		}
	}
}

// width returns the bytes in a decoded value of a leaf: 0 if that varies, and -1 if the type is not valid.
func (n *node) width() int {
	switch n.Type.V {
	case format.ByteArray:
		return 0
	case format.Boolean:
		return 1
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		if n.TypeLength.V > 0 {
			return int(n.TypeLength.V)
		}
	}
	return -1
}

// logicalType returns what an element's values mean, from the older converted type if need be, or nil.
func logicalType(e *format.SchemaElement) format.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	millis := format.TimeUnit{Value: &format.MilliSeconds{}}
	micros := format.TimeUnit{Value: &format.MicroSeconds{}}
	switch e.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum:
		return &format.StringType{}
	case deprecated.Json:
		return &format.JsonType{}
	case deprecated.List:
		return &format.ListType{}
	case deprecated.Map, deprecated.MapKeyValue:
		return &format.MapType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V, Precision: e.Precision.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimeMillis:
		return &format.TimeType{IsAdjustedToUTC: true, Unit: millis}
	case deprecated.TimeMicros:
		return &format.TimeType{IsAdjustedToUTC: true, Unit: micros}
	case deprecated.TimestampMillis:
		return &format.TimestampType{IsAdjustedToUTC: true, Unit: millis}
	case deprecated.TimestampMicros:
		return &format.TimestampType{IsAdjustedToUTC: true, Unit: micros}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{IsSigned: false}
	}
	return nil
}
