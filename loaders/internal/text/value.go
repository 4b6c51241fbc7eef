package text

import (
	"encoding/json"
	"strconv"
)

// AppendValue appends a plain attribute value, with no quotes. It appends nothing for nil.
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
