package aggregate

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
)

// Classes numbers lists of values, from 0, in the order in which they first occur. Null is a value like any
// other. The zero value has none.
type Classes struct {
	Values [][]any // of each class

	numbers map[string]int
	key     []byte
}

// Of returns the class of some values, which it copies if they are new.
func (c *Classes) Of(values []any) int {
	c.key = AppendClassKey(c.key[:0], values)
	if class, ok := c.numbers[string(c.key)]; ok {
		return class
	}
	if c.numbers == nil {
		c.numbers = map[string]int{}
	}
	c.numbers[string(c.key)] = len(c.Values)
	c.Values = append(c.Values, slices.Clone(values))
	return len(c.Values) - 1
}

// AppendClassKey appends bytes that are the same just for the values of one class.
func AppendClassKey(key []byte, values []any) []byte {
	for _, value := range values {
		key = appendKey(key, value)
	}
	return key
}

// appendKey appends bytes that are the same just for equal values, and that begin no other value's.
func appendKey(key []byte, value any) []byte {
	switch value := value.(type) {
	case nil:
		return append(key, 'n')
	case int64:
		return binary.LittleEndian.AppendUint64(append(key, 'i'), uint64(value))
	case float64:
		if value == 0 {
			value = 0 // of either sign
		}
		return binary.LittleEndian.AppendUint64(append(key, 'f'), math.Float64bits(value))
	case string:
		return appendText(append(key, 's'), value)
	case json.RawMessage:
		return appendText(append(key, 'j'), string(value))
	}
	return appendText(append(key, 'b'), fmt.Sprint(value))
}

func appendText(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}
