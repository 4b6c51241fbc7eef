package record

import (
	"strconv"
	"strings"
)

// Type is the type of a field.
type Type uint8

// The types, in the order of the public constants.
const (
	String Type = iota
	Int
	Float
	Bool
	Date
	JSON
)

// A Field is a named, typed column.
type Field struct {
	Name string
	Type Type
}

// Kinds is the set of the kinds of value seen in a column.
type Kinds uint16

// The kinds of value.
const (
	HasText Kinds = 1 << iota
	HasInt
	HasBigInt // an int64 that a float64 may not hold
	HasFloat
	HasCommaFloat
	HasDoubtfulComma // text such as 1,234, whose mark may be for decimals or for thousands
	HasDoubtfulPoint
	HasGrouped // text such as 1,234.5
	HasMissing // text such as NA, which among numbers means null
	HasBool
	HasDate
	HasJSON
	// Spelled marks a column whose values stay strings until all of them have been seen: a single
	// 00501 makes text of every number beside it.
	Spelled
	// Declared marks a spelled column that is known to be text.
	Declared
)

// IntKind returns the kind of an integer.
func IntKind(n int64) Kinds {
	if n > 1<<53 || n < -1<<53 {
		return HasBigInt
	}
	return HasInt
}

// A Column is a field whose type is still open.
type Column struct {
	Name  string
	Kinds Kinds
}

// Type returns the narrowest type that holds every value seen without loss.
func (c Column) Type() Type {
	kinds := c.Kinds &^ Spelled
	only := func(allowed Kinds) bool { return kinds&^allowed == 0 }
	switch {
	case only(HasText | HasMissing):
		return String
	case only(HasInt | HasBigInt | HasMissing):
		return Int
	case kinds&HasFloat != 0 && only(HasInt|HasFloat|HasDoubtfulPoint|HasMissing),
		kinds&HasCommaFloat != 0 && only(HasInt|HasCommaFloat|HasDoubtfulComma|HasMissing):
		return Float
	case only(HasBool):
		return Bool
	case only(HasDate):
		return Date
	case c.Kinds&Spelled != 0:
		return String
	}
	return JSON
}

// doubtful reports whether a column that seems meant for numbers has to stay text. Integers among
// text are no sign of that: they are codes.
func (c Column) doubtful() bool {
	const numeric = HasFloat | HasCommaFloat | HasDoubtfulComma | HasDoubtfulPoint | HasGrouped
	return c.Kinds&(Spelled|Declared) == Spelled && c.Kinds&numeric != 0 && c.Type() == String
}

// converts reports whether some of the column's values are not yet of its type.
func (c Column) converts() bool {
	t := c.Type()
	if c.Kinds&Spelled != 0 {
		return t == Int || t == Float || t == Bool
	}
	return t == Float && c.Kinds&HasInt != 0
}

// convert gives v the type t. Its kind has been checked, so parsing cannot fail.
func convert(v any, t Type) any {
	switch v := v.(type) {
	case int64:
		return float64(v)
	case string:
		switch v = strings.TrimSpace(v); {
		case v == "" || Missing(v):
			return nil
		case t == Int:
			n, _ := strconv.ParseInt(v, 10, 64)
			return n
		case t == Float:
			x, _ := strconv.ParseFloat(strings.Replace(v, ",", ".", 1), 64)
			return x
		}
		return strings.EqualFold(v, "true")
	}
	return v
}

// Missing reports whether s is a word that spreadsheets, R or databases write for no value.
func Missing(s string) bool {
	switch s {
	case "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", `\N`:
		return true
	}
	return false
}
