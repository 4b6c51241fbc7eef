package column

import (
	"strings"
	"unicode/utf8"
)

// AppendJSON appends the value as JSON. A number must be finite.
func (v Value) AppendJSON(b []byte) []byte {
	switch v.Kind {
	case IsNull:
		return append(b, "null"...)
	case IsText:
		return AppendJSONString(b, v.Text)
	}
	return v.AppendText(b)
}

// AppendJSONString appends s as a JSON string. Bytes that are not UTF-8 become the replacement character.
func AppendJSONString(b []byte, s string) []byte {
	const hex = "0123456789abcdef"
	if !utf8.ValidString(s) {
		s = strings.ToValidUTF8(s, "\ufffd")
	}
	b = append(b, '"')
	for _, c := range []byte(s) {
		switch {
		case c == '"' || c == '\\':
			b = append(b, '\\', c)
		case c == '\n':
			b = append(b, `\n`...)
		case c < ' ':
			b = append(b, '\\', 'u', '0', '0', hex[c/16], hex[c%16])
		default:
			b = append(b, c)
		}
	}
	return append(b, '"')
}
