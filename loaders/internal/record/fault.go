package record

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/wording"
)

// A Fault is the first value of a field that cannot be read. A first pass decodes every field, whatever the job, so it
// only notes the fault, and leaves the value null. Any scan that wants the field then fails before its first row.
type Fault struct {
	Problem string // "" for none
	Row     int    // -1 if it is in the field's name
}

// Fail notes that a row's value cannot be read, unless an earlier one cannot.
func (c *Column) Fail(row int, format string, args ...any) {
	if c.Fault.Problem == "" {
		c.Fault = Fault{fmt.Sprintf(format, args...), row}
	}
}

// FailToDecode is Fail for text that is not in the encoding that it was read in.
func (c *Column) FailToDecode(row int) {
	if c.Fault.Problem != "" {
		return
	}
	what := "the text"
	if row < 0 {
		what = "its name"
	}
	c.Fail(row, "%s is not in the encoding that is named, or UTF-8 if none is; %s", what, NameTheEncoding("windows-1252"))
}

// NameTheEncoding is the advice for text that does not decode.
func NameTheEncoding(example string) string {
	return "name the right one, as in " + wording.OptionWith("polyq.Encoding", "--encoding", example)
}

// Err returns the error for a job that uses the column, or nil. A column without a name is that of the ids.
func (c *Column) Err() error {
	switch {
	case c.Fault.Problem == "":
		return nil
	case c.Name == "":
		return At(c.Fault.Row, 0, Corrupt("the id: %s", c.Fault.Problem))
	}
	return At(c.Fault.Row, 0, Corrupt("field %s: %s", c.Name, c.Fault.Problem))
}

// ReadableName returns a name with the replacement character for any bytes that are not UTF-8.
func ReadableName(name string) string { return strings.ToValidUTF8(name, string(utf8.RuneError)) }

// NewColumns returns a column for each name of a header, made unique. One whose name is not UTF-8 has a fault.
func NewColumns(names []string) []Column {
	columns := make([]Column, len(names))
	readable := make([]string, len(names))
	for i, name := range names {
		if readable[i] = ReadableName(name); readable[i] != name {
			columns[i].FailToDecode(-1)
		}
	}
	for i, name := range UniqueNames(readable) {
		columns[i].Name = name
	}
	return columns
}
