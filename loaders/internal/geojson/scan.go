package geojson

import "bytes"

// This file finds where JSON values end without parsing them, so that one goroutine can cut a file into
// features as fast as several can decode them. It only matches quotes and brackets; the decoder checks
// what is between them.
//
// Each function named ...End takes the index in b of a value's first byte. It returns the index after the
// value's last byte, or incomplete if b ends first.

// incomplete stands for the end of a value that runs past the end of the text.
const incomplete = -1

func stringEnd(b []byte, i int) int {
	for i++; i < len(b); i++ {
		switch b[i] {
		case '"':
			return i + 1
		case '\\':
			i++
		}
	}
	return incomplete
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
	return incomplete
}

// objectEnd counts only braces, since the arrays in an object cannot change where it ends.
func objectEnd(b []byte, i int) int {
	for depth := 0; i < len(b); {
		switch b[i] {
		case '"':
			i = stringEnd(b, i)
			if i == incomplete {
				return incomplete
			}
			continue
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return i + 1
			}
		case '[':
			i = skipCoordinates(b, i)
			continue
		}
		i++
	}
	return incomplete
}

// skipCoordinates returns the index of the first brace or quote from i on, or len(b). Arrays of
// coordinates have neither and are most of a file, so it uses bytes.IndexByte, which is vectorised. It
// searches a chunk at a time: looking again and again for a byte that is far away would be quadratic.
func skipCoordinates(b []byte, i int) int {
	const chunkSize = 1024
	for ; i < len(b); i += chunkSize {
		chunk := b[i:min(i+chunkSize, len(b))]
		first := len(chunk)
		for _, stop := range [...]byte{'}', '"', '{'} {
			if at := bytes.IndexByte(chunk[:first], stop); at >= 0 {
				first = at
			}
		}
		if first < len(chunk) {
			return i + first
		}
	}
	return len(b)
}

func arrayEnd(b []byte, i int) int {
	for depth := 0; i < len(b); i++ {
		switch b[i] {
		case '"':
			end := stringEnd(b, i)
			if end == incomplete {
				return incomplete
			}
			i = end - 1
		case '[':
			depth++
		case ']':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return incomplete
}

// skipSpace returns the index of the first byte from i on that is not white space. It passes over
// all control bytes, which takes in the record separator of RFC 8142 and padding at the end of a file.
func skipSpace(b []byte, i int) int {
	for i < len(b) && b[i] <= ' ' {
		i++
	}
	return i
}
