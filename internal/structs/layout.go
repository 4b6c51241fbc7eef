// Package structs converts between Go's structs and typed columns.
//
// A type is inspected once, and gives a [Layout]: a [Member] for each field, with the path that leads from the struct to the
// value. A path may pass embedded structs, pointers and wrappers such as sql.NullString. The value is null if a pointer on
// the way is nil, or a wrapper is not valid. store.go takes values to columns, and load.go brings them back.
package structs

import (
	"cmp"
	"database/sql/driver"
	"encoding"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// A Layout is how a struct type stands for a row.
type Layout struct {
	Members  []Member // one for each field of the row
	Geometry *Member  // nil if the struct has none

	hidden reflect.Type // of an embedded pointer that is not exported; nil if there is none
}

// A Member is a value in a struct, or a value by itself.
type Member struct {
	column.Field
	declared reflect.Type // for messages
	held     reflect.Type // at the end of the path
	form     form
	path     []int // the indexes of struct fields, and the two steps below
	nullable bool
}

// The steps of a path that are no field.
const (
	throughPointer = -1
	throughWrapper = -2
)

// The fields of a wrapper.
const wrapperValue, wrapperValid = 0, 1

// A form is the way in which a Go type is converted.
type form uint8

const (
	asString form = iota
	asInt
	asUint
	asFloat
	asBool
	asBytes
	asTime
	asOrb
	asWKB
	asText // by its MarshalText and UnmarshalText
	asJSON
)

var columnTypes = [...]column.Type{
	asString: column.String, asInt: column.Int, asUint: column.Int, asFloat: column.Float, asBool: column.Bool,
	asBytes: column.Bytes, asTime: column.DateTime, asOrb: column.Geometry, asWKB: column.Geometry,
	asText: column.String, asJSON: column.JSON,
}

// geometryName marks the member that is the row's geometry.
const geometryName = "geometry"

// LayoutOf returns that of a struct, or of a pointer to one. If it is to be loaded, fields are those that it will come from.
func LayoutOf(t reflect.Type, fields []column.Field) (*Layout, error) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if !isRecord(t) {
		return nil, misuse.Errorf("%v is no struct of fields", t)
	}
	l := new(Layout)
	if err := l.addFields(t, Member{}, nil); err != nil {
		return nil, misuse.Errorf("in %v: %w", t, err)
	}
	at := slices.IndexFunc(l.Members, func(m Member) bool {
		return strings.EqualFold(m.Name, geometryName) && (m.form == asOrb || m.form == asBytes)
	})
	if at < 0 {
		at = slices.IndexFunc(l.Members, func(m Member) bool {
			i, err := column.Find(fields, m.Name)
			return m.form == asOrb && (err != nil || fields[i].Type != column.Geometry)
		})
	}
	if at >= 0 {
		l.Geometry = new(l.Members[at])
		l.Members = slices.Delete(l.Members, at, at+1)
		if l.Geometry.form == asBytes {
			l.Geometry.form = asWKB
		}
	}
	return l, nil
}

// addFields adds those of a struct, to which the path of outer leads. It is embedded in the enclosing ones.
func (l *Layout) addFields(t reflect.Type, outer Member, enclosing []reflect.Type) error {
	if slices.Contains(enclosing, t) {
		return misuse.Plainf("%v embeds itself", t)
	}
	for i := range t.NumField() {
		field := t.Field(i)
		tag := field.Tag.Get("polyq")
		m := outer
		m.Name = cmp.Or(tag, field.Name)
		m.path = append(slices.Clip(outer.path), i)
		inner := field.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		var err error
		switch {
		case tag == "-":
		case field.Anonymous && tag == "" && isRecord(inner):
			if inner != field.Type {
				m.path = append(m.path, throughPointer)
				m.nullable = true
				if !field.IsExported() {
					l.hidden = field.Type
				}
			}
			err = l.addFields(inner, m, append(enclosing, t))
		case field.IsExported():
			err = l.add(m, field.Type)
		case tag != "":
			err = misuse.Plainf("the field %s has a tag, but is not exported", field.Name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Layout) add(m Member, t reflect.Type) error {
	if slices.ContainsFunc(l.Members, func(other Member) bool { return other.Name == m.Name }) {
		return misuse.Plainf(`two fields are named %s; tag one with another name, or with polyq:"-"`, m.Name)
	}
	err := m.setType(t)
	l.Members = append(l.Members, m)
	return err
}

// MemberOf returns the member for a value by itself.
func MemberOf(name string, t reflect.Type) (*Member, error) {
	m := &Member{Field: column.Field{Name: name}}
	return m, m.setType(t)
}

// setType leads the member's path on to the value within a type, and chooses the form of that.
func (m *Member) setType(t reflect.Type) error {
	m.declared = t
	for t.Kind() == reflect.Pointer && t.Elem() != t || isWrapper(t) {
		m.nullable = true
		if t.Kind() == reflect.Pointer {
			m.path = append(m.path, throughPointer)
			t = t.Elem()
		} else {
			m.path = append(m.path, throughWrapper)
			t = t.Field(wrapperValue).Type
		}
	}
	m.held = t
	var known bool
	if m.form, known = formOf(t); !known {
		return misuse.Plainf("the field %s is a %v, which no column can hold", m.Name, m.declared)
	}
	m.nullable = m.nullable || canBeNil(t.Kind())
	m.Type = columnTypes[m.form]
	if t.Kind() == reflect.Float32 {
		m.Type = column.Float32
	}
	return nil
}

func formOf(t reflect.Type) (f form, known bool) {
	zero := reflect.Zero(t)
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Time]():
		return asTime, true
	case t.PkgPath() == reflect.TypeFor[orb.Point]().PkgPath() && t.Implements(reflect.TypeFor[orb.Geometry]()):
		return asOrb, true
	case isText(t):
		return asText, true
	case kind == reflect.String:
		return asString, true
	case kind == reflect.Bool:
		return asBool, true
	case zero.CanInt():
		return asInt, true
	case zero.CanUint():
		return asUint, true
	case zero.CanFloat():
		return asFloat, true
	case has[json.Marshaler](t):
		return asJSON, true
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return asBytes, true
	case kind == reflect.Struct:
		return asJSON, hasExportedFields(t)
	default:
		return asJSON, canBeNil(kind) || kind == reflect.Array
	}
}

func isText(t reflect.Type) bool {
	return has[encoding.TextMarshaler](t) && has[encoding.TextUnmarshaler](t)
}

func hasExportedFields(t reflect.Type) bool {
	return slices.ContainsFunc(reflect.VisibleFields(t), reflect.StructField.IsExported)
}

func canBeNil(kind reflect.Kind) bool {
	return kind == reflect.Slice || kind == reflect.Map || kind == reflect.Interface
}

// has reports whether a variable of a type has the methods of an interface.
func has[Interface any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[Interface]())
}

// isWrapper reports whether a type is like sql.NullString or sql.Null: a value for a database, and whether it is valid.
func isWrapper(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || t.NumField() != 2 || !has[driver.Valuer](t) {
		return false
	}
	valid := t.Field(wrapperValid)
	return t.Field(wrapperValue).IsExported() && valid.Name == "Valid" && valid.Type.Kind() == reflect.Bool
}

// isRecord reports whether a type is a struct of fields, and not one that is a value by itself, such as a time.Time.
func isRecord(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || t == reflect.TypeFor[orb.Bound]() || isWrapper(t) {
		return false
	}
	return !isText(t) || hasExportedFields(t)
}

// Schema returns the columns of the layout.
func (l *Layout) Schema() column.Schema {
	schema := column.Schema{Tabular: l.Geometry == nil}
	for _, m := range l.Members {
		schema.Fields = append(schema.Fields, m.Field)
	}
	return schema
}

// HasWKB reports whether the geometry is WKB, which may name a coordinate system.
func (l *Layout) HasWKB() bool { return l.Geometry != nil && l.Geometry.form == asWKB }
