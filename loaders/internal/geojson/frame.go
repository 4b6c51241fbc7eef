package geojson

import "bytes"

// The functions here find where JSON values end, without checking what is in them. Each takes the
// index of a value's first byte and returns the index after its last, or short if b ends first.
const short = -1

func stringEnd(b []byte, i int) int {
	for i++; i < len(b); i++ {
		switch b[i] {
		case '"':
			return i + 1
		case '\\':
			i++
		}
	}
	return short
}

func valueEnd(b []byte, i int) int {
	switch b[i] {
	case '"':
		return stringEnd(b, i)
	case '{':
		return objectEnd(b, i)
	case '[':
		return arrayEnd(b, i)
	}
	if n := bytes.IndexAny(b[i:], ",]} \t\r\n"); n >= 0 {
		return i + n
	}
	return short
}

func objectEnd(b []byte, i int) int {
	for depth := 0; i < len(b); {
		switch b[i] {
		case '"':
			if i = stringEnd(b, i); i == short {
				return short
			}
			continue
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i + 1
			}
		case '[':
			i = skipPlain(b, i)
			continue
		}
		i++
	}
	return short
}

// skipPlain leaps over coordinates, to the next brace or quote, with vector instructions. The search
// is bounded so that looking for a byte that is far away cannot make it quadratic.
func skipPlain(b []byte, i int) int {
	const reach = 1024
	for ; i < len(b); i += reach {
		span := b[i:min(i+reach, len(b))]
		n := len(span)
		for _, stop := range [...]byte{'}', '"', '{'} {
			if at := bytes.IndexByte(span[:n], stop); at >= 0 {
				n = at
			}
		}
		if n < len(span) {
			return i + n
		}
	}
	return len(b)
}

func arrayEnd(b []byte, i int) int {
	for depth := 0; i < len(b); i++ {
		switch b[i] {
		case '"':
			if i = stringEnd(b, i) - 1; i < 0 {
				return short
			}
		case '[':
			depth++
		case ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return short
}

// skipSpace returns the index of the first byte from i on that is not white space. It passes over
// all control bytes, which takes in the record separator of RFC 8142 and padding at the end of a file.
func skipSpace(b []byte, i int) int {
	for i < len(b) && b[i] <= ' ' {
		i++
	}
	return i
}
