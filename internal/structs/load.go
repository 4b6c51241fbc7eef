package structs

import (
	"encoding"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

// CheckSettable returns an error if a member cannot be loaded from any field.
func (l *Layout) CheckSettable() error {
	if l.hidden != nil {
		return misuse.Errorf("the embedded %v is a pointer that is not exported, and so cannot be set", l.hidden)
	}
	return nil
}

// Load sets a struct, or a pointer to one, to a row of a batch. Each member has a column, which has passed [Member.Check].
func (l *Layout) Load(variable reflect.Value, b *column.Batch, columns []int, row int) error {
	variable.SetZero()
	if variable.Kind() == reflect.Pointer {
		variable.Set(reflect.New(variable.Type().Elem()))
		variable = variable.Elem()
	}
	for i, at := range columns {
		if err := l.Members[i].loadField(variable, b.Column(at), row); err != nil {
			return err
		}
	}
	if l.Geometry == nil {
		return nil
	}
	return l.Geometry.loadGeometry(variable, b.Geometry.At(row))
}

// Check returns an error unless the member can take the values of a field, or some of them. A field that has only nulls
// has a type that is a guess, so onlyNulls is asked before a nullable member refuses one.
func (m *Member) Check(field column.Field, onlyNulls func() bool) error {
	if m.takes(field) || m.nullable && onlyNulls() {
		return nil
	}
	return misuse.Errorf("the field %s is of type %s, which does not fit in %v", field.Name, field.Type, m.declared)
}

func (m *Member) takes(field column.Field) bool {
	plain := field.Plain().Type
	switch m.form {
	case asInt, asUint, asFloat:
		return plain == column.Int || plain == column.Float || plain == column.JSON
	case asBool:
		return plain == column.Bool || plain == column.JSON
	case asTime:
		return plain == column.Date || plain == column.String && field.Type != column.Bytes && field.Type != column.Geometry
	case asBytes:
		return field.Type.Storage() == column.InText
	case asOrb, asWKB:
		return field.Type == column.Geometry || field.Type == column.Bytes
	case asJSON:
		return field.Type == column.JSON || field.Type == column.String || m.held.Kind() == reflect.Interface || has[json.Unmarshaler](m.held)
	}
	return true
}

// reach follows the member's path, and makes what is on the way.
func (m *Member) reach(v reflect.Value) reflect.Value {
	for _, step := range m.path {
		switch step {
		case throughPointer:
			if v.IsNil() {
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		case throughWrapper:
			v.Field(wrapperValid).SetBool(true)
			v = v.Field(wrapperValue)
		default:
			v = v.Field(step)
		}
	}
	return v
}

// loadField sets the member of a struct, which is zero there, to a row of a column.
func (m *Member) loadField(into reflect.Value, c *column.Column, row int) error {
	if c.IsNull(row) {
		return m.loadNull()
	}
	if err := m.load(m.reach(into), c, row); err != nil {
		return misuse.Plainf("field %s holds %.40q, which does not fit in %v: %w", c.Name, c.AppendText(nil, row), m.declared, err)
	}
	return nil
}

// loadGeometry is loadField for the row's geometry, of which it makes a copy.
func (m *Member) loadGeometry(into reflect.Value, f column.Flat) error {
	switch {
	case f.Form() == 0:
		return m.loadNull()
	case m.form == asWKB:
		m.reach(into).SetBytes(loaders.AppendWKB(nil, f))
	case !setOrb(m.reach(into), f):
		return misuse.Plainf("the geometry is a %v, and does not fit in %s, of type %v; an orb.Geometry holds any", f.Form(), m.Name, m.declared)
	}
	return nil
}

func (m *Member) loadNull() error {
	if m.nullable {
		return nil
	}
	return misuse.Plainf("%s is null, which does not fit in %v; make it a pointer or an sql.Null", m.Name, m.declared)
}

var (
	errKind  = errors.New("it is of another kind")
	errRange = errors.New("it is out of range")
	errTime  = errors.New("it is no date or time of ISO 8601")
	errRound = errors.New("it would be rounded")
)

func (m *Member) load(v reflect.Value, c *column.Column, row int) error {
	switch m.form {
	case asInt, asUint:
		return setWhole(v, c.Value(row))
	case asFloat:
		return setFloat(v, c.Value(row))
	case asBool:
		kind := c.Value(row).Kind
		if kind != column.IsTrue && kind != column.IsFalse {
			return errKind
		}
		v.SetBool(kind == column.IsTrue)
	case asString:
		v.SetString(textOf(c, row))
	case asBytes:
		if c.Type == column.JSON {
			v.SetBytes(c.AppendText([]byte{}, row))
		} else {
			v.SetBytes(append([]byte{}, c.Text.Bytes(row)...))
		}
	case asTime:
		return setTime(addressOf[*time.Time](v), textOf(c, row))
	case asOrb:
		var flat column.Flat
		if _, err := loaders.ParseWKB(&flat, c.Text.Bytes(row)); err != nil {
			return err
		}
		if !setOrb(v, flat) {
			return errKind
		}
	case asText:
		return addressOf[encoding.TextUnmarshaler](v).UnmarshalText(c.AppendText(nil, row))
	default:
		return setJSON(v, c.Value(row))
	}
	return nil
}

func textOf(c *column.Column, row int) string {
	if value := c.Value(row); value.Kind == column.IsText {
		return value.Text
	}
	return string(c.AppendText(nil, row))
}

func setWhole(v reflect.Value, value column.Value) error {
	n := value.Int
	switch x := value.Float; {
	case value.Kind == column.IsInt:
	case value.Kind != column.IsFloat:
		return errKind
	case x != math.Trunc(x):
		return errRound
	case x < -1<<63 || x >= 1<<63:
		return errRange
	default:
		n = int64(x)
	}
	switch {
	case v.CanInt() && !v.OverflowInt(n):
		v.SetInt(n)
	case v.CanUint() && n >= 0 && !v.OverflowUint(uint64(n)):
		v.SetUint(uint64(n))
	default:
		return errRange
	}
	return nil
}

// setFloat may round a real number to a float32. A whole number, which may be a key, must stay exact.
func setFloat(v reflect.Value, value column.Value) error {
	switch value.Kind {
	case column.IsFloat:
		if v.OverflowFloat(value.Float) {
			return errRange
		}
		v.SetFloat(value.Float)
	case column.IsInt:
		v.SetFloat(float64(value.Int))
		if v.Float() >= 1<<63 || int64(v.Float()) != value.Int {
			return errRound
		}
	default:
		return errKind
	}
	return nil
}

var timeLayouts = [...]string{
	time.RFC3339, "2006-01-02T15:04:05", time.DateOnly,
	"2006-01-02T15:04:05Z07", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04", "2006-01-02T15:04Z07:00",
}

// setTime reads a date or an instant as in ISO 8601. One that names no zone is in UTC.
func setTime(to *time.Time, text string) (err error) {
	text = strings.Replace(text, " ", "T", 1)
	for _, layout := range timeLayouts {
		if *to, err = time.Parse(layout, text); err == nil {
			return nil
		}
	}
	return errTime
}

// setJSON gives an empty interface the value that a Feature has, and any other type what encoding/json makes of that.
// A format without nested values has them as text.
func setJSON(v reflect.Value, value column.Value) error {
	if v.Kind() == reflect.Interface && v.NumMethod() == 0 {
		v.Set(reflect.ValueOf(value.Any()))
		return nil
	}
	if value.Kind == column.IsText && !has[json.Unmarshaler](v.Type()) {
		return json.Unmarshal([]byte(value.Text), v.Addr().Interface())
	}
	text, err := json.Marshal(value.Any())
	if err != nil {
		return err
	}
	return json.Unmarshal(text, v.Addr().Interface())
}

// setOrb reports whether a variable can hold a geometry. A multi form also takes one of its members.
func setOrb(v reflect.Value, f column.Flat) bool {
	if point := addressOf[*orb.Point](v); point != nil && f.Form() == column.Point && len(f.XY) == 1 {
		*point = f.XY[0] // to put it in an interface would allocate
		return true
	}
	f.XY = slices.Clone(f.XY)
	g := reflect.ValueOf(f.Orb())
	switch v.Addr().Interface().(type) {
	case *orb.MultiPoint, *orb.MultiLineString, *orb.MultiPolygon:
		if g.IsValid() && g.Type() == v.Type().Elem() {
			g = reflect.Append(v, g)
		}
	}
	if !g.IsValid() || !g.Type().AssignableTo(v.Type()) {
		return false
	}
	v.Set(g)
	return true
}
