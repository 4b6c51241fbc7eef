package structs

import (
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"time"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

// Store appends a struct to the columns and the geometries of a batch, and leaves its length to the caller. It returns the
// SRID of the geometry, or 0. The struct must be addressable. After an error, some columns may have the row.
func (l *Layout) Store(b *column.Batch, row reflect.Value) (srid int, err error) {
	if row = reflect.Indirect(row); !row.IsValid() {
		return 0, misuse.Errorf("the row is a nil pointer")
	}
	for i := range l.Members {
		if err := l.Members[i].Store(&b.Columns[i], row); err != nil {
			return 0, err
		}
	}
	err = b.Geometry.Build(func(to *column.Flat) (err error) {
		if l.Geometry == nil {
			return nil
		}
		switch v, present := l.Geometry.find(row); {
		case !present:
		case l.Geometry.form == asOrb:
			err = appendOrb(to, v)
		case v.Len() > 0:
			srid, err = loaders.ParseWKB(to, v.Bytes())
		}
		return err
	})
	return srid, err
}

// find follows the member's path, and reports false for null.
func (m *Member) find(v reflect.Value) (_ reflect.Value, present bool) {
	for _, step := range m.path {
		switch {
		case step >= 0:
			v = v.Field(step)
		case step == throughPointer && !v.IsNil():
			v = v.Elem()
		case step == throughWrapper && v.Field(wrapperValid).Bool():
			v = v.Field(wrapperValue)
		default:
			return v, false
		}
	}
	return v, !canBeNil(v.Kind()) || !v.IsNil()
}

// Store appends the member of an addressable value to a column of its type.
func (m *Member) Store(c *column.Column, from reflect.Value) error {
	v, present := m.find(from)
	if !present {
		c.AppendNull()
		return nil
	}
	if err := m.store(c, v); err != nil {
		return misuse.Plainf("field %s: %w", m.Name, err)
	}
	return nil
}

func (m *Member) store(c *column.Column, v reflect.Value) (err error) {
	switch m.form {
	case asString:
		return appendString(c, v.String())
	case asInt:
		c.Ints = append(c.Ints, v.Int())
	case asUint:
		if v.Uint() > math.MaxInt64 {
			return fmt.Errorf("%d is too large for a column of int64", v.Uint())
		}
		c.Ints = append(c.Ints, int64(v.Uint()))
	case asFloat:
		c.AppendStored(column.FloatValue(v.Float()))
	case asBool:
		c.AppendValue(column.BoolValue(v.Bool()))
	case asBytes:
		c.Text.Build(func(b []byte) []byte { return append(b, v.Bytes()...) })
	case asTime:
		instant := addressOf[*time.Time](v).UTC()
		if instant.Year() < 0 || instant.Year() > 9999 {
			return fmt.Errorf("the year %d is not from 0 to 9999", instant.Year())
		}
		c.Text.Build(func(b []byte) []byte { return instant.AppendFormat(b, time.RFC3339Nano) })
	case asOrb:
		var flat column.Flat
		err = appendOrb(&flat, v)
		c.Text.Build(func(b []byte) []byte { return loaders.AppendWKB(b, flat) })
	case asText:
		text, err := addressOf[encoding.TextMarshaler](v).MarshalText()
		if err != nil {
			return err
		}
		return appendString(c, string(text))
	default:
		return appendJSON(c, v)
	}
	return err
}

// addressOf returns a pointer to a variable, as a type that it is known to have.
func addressOf[Pointer any](v reflect.Value) Pointer {
	pointer, _ := reflect.TypeAssert[Pointer](v.Addr())
	return pointer
}

func appendString(c *column.Column, s string) error {
	if !utf8.ValidString(s) {
		return fmt.Errorf("%.40q is not UTF-8; bytes belong in a []byte", s)
	}
	c.Text.Append(s)
	return nil
}

func appendJSON(c *column.Column, v reflect.Value) error {
	text, err := json.Marshal(v.Addr().Interface())
	if err != nil {
		return err
	}
	value, err := column.ParseJSON(text)
	c.AppendValue(value)
	return err
}

func appendOrb(to *column.Flat, v reflect.Value) error {
	if point := addressOf[*orb.Point](v); point != nil { // to put it in an interface would allocate
		to.AddPath(column.Point, *point)
		return nil
	}
	g, _ := reflect.TypeAssert[orb.Geometry](v)
	return to.AddOrb(g)
}
