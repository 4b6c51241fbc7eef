package text

import (
	"encoding/json"
	"strconv"
)

// AppendValue appends the text of a value that record.NormalizeValue has returned. It puts no quotes around a
// string, and appends nothing for nil.
func AppendValue(b []byte, v any) []byte {
	switch v := v.(type) {
	case string:
		return append(b, v...)
	case int64:
		return strconv.AppendInt(b, v, 10)
	case float64:
		return AppendReal(b, v)
	case bool:
		return strconv.AppendBool(b, v)
	case json.RawMessage:
		return append(b, v...)
	}
	return b
}
