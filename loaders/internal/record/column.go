package record

import (
	"strconv"
	"strings"
)

// Type inference. GeoJSON and CSV declare no types, and a .dbf may break its own. So a decoder notes
// the kind of each value in its column's set of Kinds, and the type is chosen from the whole file's
// set. Sets are united by OR, so the type does not depend on how the file was cut into batches.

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
	HasCommaFloat     // text such as 1,5, with a decimal comma
	HasAmbiguousComma // text such as 1,234, whose mark may be for decimals or for thousands
	HasAmbiguousPoint // likewise 1.234, in a file delimited by semicolons
	HasGrouped        // text such as 1,234.5
	HasMissing        // text such as NA, which among numbers means null
	HasBool
	HasDate
	HasJSON
	// Unparsed marks a column, as in CSV, whose values are kept as strings until all of them have
	// been seen. A single code such as 00501 makes the column text, and the numbers in it must then
	// read as they were written.
	Unparsed
	// DeclaredText marks such a column that a .csvt file says is text.
	DeclaredText
)

func (k Kinds) subsetOf(other Kinds) bool { return k&^other == 0 }

// IntKind returns the kind of an integer.
func IntKind(n int64) Kinds {
	const maxExact = 1 << 53 // a float64 holds every integer up to this
	if n > maxExact || n < -maxExact {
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
	// An ambiguous mark is a decimal one if another value of the column plainly uses it so.
	const (
		pointNumbers = HasInt | HasFloat | HasAmbiguousPoint | HasMissing
		commaNumbers = HasInt | HasCommaFloat | HasAmbiguousComma | HasMissing
	)
	kinds := c.Kinds &^ Unparsed
	switch {
	case kinds.subsetOf(HasText | HasMissing):
		return String
	case kinds.subsetOf(HasInt | HasBigInt | HasMissing):
		return Int
	case kinds&HasFloat != 0 && kinds.subsetOf(pointNumbers):
		return Float
	case kinds&HasCommaFloat != 0 && kinds.subsetOf(commaNumbers):
		return Float
	case kinds.subsetOf(HasBool):
		return Bool
	case kinds.subsetOf(HasDate):
		return Date
	case c.Kinds&Unparsed != 0:
		return String
	}
	return JSON
}

// looksNumeric reports whether a column that seems meant for numbers has to stay text. Integers among
// text are no sign of that: they are codes.
func (c Column) looksNumeric() bool {
	const numeric = HasFloat | HasCommaFloat | HasAmbiguousComma | HasAmbiguousPoint | HasGrouped
	inferredFromText := c.Kinds&(Unparsed|DeclaredText) == Unparsed
	hasNumbers := c.Kinds&numeric != 0
	return inferredFromText && hasNumbers && c.Type() == String
}

// needsConversion reports whether some of the column's values are not yet of its type.
func (c Column) needsConversion() bool {
	t := c.Type()
	if c.Kinds&Unparsed != 0 {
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
		v = strings.TrimSpace(v)
		switch {
		case v == "" || IsNullWord(v):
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

// IsNullWord reports whether s is a word that spreadsheets, R or databases write for no value.
func IsNullWord(s string) bool {
	switch s {
	case "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", `\N`:
		return true
	}
	return false
}
