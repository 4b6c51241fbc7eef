package record

import (
	"fmt"
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// Type inference. GeoJSON and CSV declare no types, and a .dbf may break its own. So a decoder notes
// the kind of each value in its column's set of Kinds, and the type is chosen from the whole file's
// set. Sets are united by OR, so the type does not depend on how the file was cut into batches.

// Kinds is the set of the kinds of value seen in a column.
type Kinds uint32

// The kinds of value.
const (
	HasText Kinds = 1 << iota
	HasInt
	HasBigInt // an int64 that a float64 may not hold
	HasFloat
	HasCommaFloat     // text such as 1,5, with a decimal comma
	HasAmbiguousComma // text such as 1,234, whose mark may be for decimals or for thousands
	HasAmbiguousPoint // likewise 1.234
	HasGrouped        // text whose thousands are plainly separated, such as 1 234; it comes with the number's kind
	HasCommaGroups    // such text with commas, as in 1,234.5 or 1,234,567
	HasPointGroups    // likewise 1.234,5
	HasMissing        // text such as NA, which among numbers means null
	HasBool
	HasCode          // text such as 00501, whose zeros a number would lose
	HasUnit          // text such as $12 or 5 km
	HasDate          // text such as 2019-03-04
	HasOtherDate     // text such as 4 Mar 2019, which can mean only one day
	HasDayFirst      // text such as 25/03/2019
	HasMonthFirst    // text such as 03/25/2019
	HasAmbiguousDate // text such as 03/04/2019
	HasShortYear     // text such as 25/03/19
	HasInstant       // text such as 2019-03-04T10:00:00Z, in a field that is declared to hold such
	HasJSON
	// Unparsed marks a column, as in CSV, whose values are kept as strings until all of them have
	// been seen. A single code such as 00501 makes the column text, and the numbers in it must then
	// read as they were written.
	Unparsed
	// DeclaredFloat marks such a column that a .csvt file says is real, even if its values are whole.
	DeclaredFloat
	// QuotedDates marks a column, as in GeoJSON, whose format has only text for dates. It stays text
	// if that sorts as the dates do.
	QuotedDates
	// Semicolons marks a column of a file with that delimiter, which suggests a decimal comma.
	Semicolons
)

// Groups of kinds.
const (
	marks        = Unparsed | DeclaredFloat | QuotedDates | Semicolons
	fractions    = HasFloat | HasCommaFloat | HasAmbiguousComma | HasAmbiguousPoint
	groups       = HasGrouped | HasCommaGroups | HasPointGroups
	numbers      = HasInt | HasBigInt | fractions | groups
	spelledDates = HasOtherDate | HasDayFirst | HasMonthFirst | HasAmbiguousDate | HasShortYear
	dates        = HasDate | spelledDates
)

func (k Kinds) subsetOf(other Kinds) bool { return k&^other == 0 }

// IsNumber reports whether the kind of a value is that of a number.
func (k Kinds) IsNumber() bool { return k&numbers != 0 }

// IsFraction reports whether it is that of a number that may have decimals.
func (k Kinds) IsFraction() bool { return k&fractions != 0 }

// DecimalMark returns the mark, a point or a comma, that stands for decimals in a column with these kinds. The other
// then separates thousands. It returns 0 if the values show both, or leave it in doubt.
func (k Kinds) DecimalMark() byte {
	showsPoint := k&(HasFloat|HasCommaGroups) != 0
	showsComma := k&(HasCommaFloat|HasPointGroups) != 0
	switch {
	case showsPoint && showsComma:
		return 0
	case showsPoint:
		return '.'
	case showsComma:
		return ','
	case k&Semicolons != 0 && k&HasAmbiguousPoint == 0:
		return ','
	case k&Semicolons == 0 && k&HasAmbiguousComma == 0:
		return '.'
	}
	return 0
}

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
	Fault Fault

	Typed        int // how many values are numbers or dates
	Words        int // how many are other text
	FirstWord    string
	FirstWordRow int
}

// Add notes the kind of a row's value. s is the value, if it is text.
func (c *Column) Add(kind Kinds, s string, row int) {
	c.Kinds |= kind
	switch {
	case kind&(numbers|dates) != 0:
		c.Typed++
	case kind == HasText, kind == HasUnit, kind == HasMissing && c.Kinds&Unparsed == 0:
		if c.Words == 0 {
			c.FirstWord = strings.Clone(s)
			c.FirstWordRow = row
		}
		c.Words++
	}
}

// Shift renumbers a column whose rows count from 0, to count from first.
func (c *Column) Shift(first int) {
	c.FirstWordRow += first
	if c.Fault.Row >= 0 {
		c.Fault.Row += first
	}
}

// Merge adds what a later batch has seen of the same column.
func (c *Column) Merge(later Column) {
	c.Kinds |= later.Kinds
	if c.Fault.Problem == "" {
		c.Fault = later.Fault
	}
	if c.Words == 0 {
		c.FirstWord = later.FirstWord
		c.FirstWordRow = later.FirstWordRow
	}
	c.Typed += later.Typed
	c.Words += later.Words
}

// Type returns the narrowest type that holds every value seen without loss.
func (c Column) Type() column.Type {
	kinds := c.Kinds &^ marks
	if c.Kinds&Unparsed != 0 {
		kinds &^= HasMissing
	}
	mark := c.Kinds.DecimalMark()
	decimals := HasFloat | HasAmbiguousPoint
	if mark == ',' {
		decimals = HasCommaFloat | HasAmbiguousComma
	}
	isNumber := kinds.subsetOf(numbers) && mark != 0
	switch {
	case c.holdsDates():
		return column.Date
	case kinds == HasInstant:
		return column.DateTime
	case kinds.subsetOf(HasText | HasMissing | HasInstant | dates):
		return column.String
	case isNumber && kinds&decimals == 0 && c.Kinds&DeclaredFloat != 0:
		return column.Float
	case isNumber && kinds&decimals == 0:
		return column.Int
	case isNumber && kinds&HasBigInt == 0:
		return column.Float
	case kinds.subsetOf(HasBool):
		return column.Bool
	case c.Kinds&Unparsed != 0:
		return column.String
	}
	return column.JSON
}

// holdsDates reports whether every value is a date, and it is known which day each means. An ambiguous
// date has the order that the others of the column plainly have.
func (c Column) holdsDates() bool {
	const certain = HasDate | HasOtherDate
	kinds := c.Kinds &^ (marks | HasMissing)
	switch {
	case kinds == 0, kinds == HasDate && c.Kinds&QuotedDates != 0:
		return false
	case kinds&HasDayFirst != 0:
		return kinds.subsetOf(certain | HasDayFirst | HasAmbiguousDate)
	case kinds&HasMonthFirst != 0:
		return kinds.subsetOf(certain | HasMonthFirst | HasAmbiguousDate)
	}
	return kinds.subsetOf(certain)
}

// doubt returns a warning about a column that does not have the type that it seems meant for, or whose
// text is respelled, and the row that it concerns or -1. The warning is "" if there is none.
func (c Column) doubt() (message string, row int) {
	t := c.Type()
	untyped := t == column.String || t == column.JSON
	onlyDates := c.Kinds.subsetOf(marks | HasMissing | dates)
	// A few numbers among words are codes, and so are numbers beside 00501.
	mostlyTyped := c.Typed >= c.Words && c.Kinds&HasCode == 0
	hasFractions := c.Kinds&(fractions|groups) != 0
	outcome := "is read as text"
	if t == column.JSON {
		outcome = "has values of several types"
	}
	switch {
	case t == column.Date && c.Kinds&QuotedDates != 0:
		return "holds dates, which are respelled year first, as in 2019-03-25", -1
	case c.Kinds&^(marks|HasMissing) == HasUnit:
		return fmt.Sprintf("is read as text: its numbers have units, as in %.40q", c.FirstWord), c.FirstWordRow
	case t == column.Int && c.Kinds&HasGrouped != 0:
		return "is read as whole numbers, without the marks between their thousands", -1
	case !untyped || c.Typed == 0:
		return "", -1
	case onlyDates && c.Kinds&HasShortYear != 0:
		return "is read as text: in dates with two digits for the year, year, day and month cannot be told apart" + writeISO, -1
	case onlyDates && c.Kinds&spelledDates != 0:
		return "is read as text: its dates are ambiguous, since day and month cannot be told apart" + writeISO, -1
	case c.Words > 0 && c.Kinds&numbers != 0 && (mostlyTyped || hasFractions):
		return fmt.Sprintf("%s: among its numbers is the text %.40q", outcome, c.FirstWord), c.FirstWordRow
	case c.Words > 0 && c.Kinds&Unparsed != 0 && mostlyTyped:
		return fmt.Sprintf("%s: among its dates is the text %.40q", outcome, c.FirstWord), c.FirstWordRow
	case t == column.String && hasFractions:
		return "is read as text: beside numbers it holds codes, or marks that may separate thousands", -1
	case c.Kinds&numbers != 0 && c.Kinds&dates != 0:
		return outcome + ": it holds both numbers and dates", -1
	}
	return "", -1
}

const writeISO = "; write them as 2019-03-25"

// IDType is Type for a column of ids, which are never converted.
func (c Column) IDType() column.Type {
	switch {
	case c.Kinds == HasText:
		return column.String
	case c.Kinds.subsetOf(HasInt | HasBigInt):
		return column.Int
	}
	return column.JSON
}

// IsNullWord reports whether s is a word that spreadsheets, R or databases write for no value.
func IsNullWord(s string) bool {
	switch s {
	case "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "None", "<NA>", "<Null>", "NaT", `\N`:
		return true
	}
	return false
}
