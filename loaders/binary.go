package loaders

// This file lets the engine take and give WKB that is in no file. Its exported names may change.

import (
	"bytes"
	"encoding/hex"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// ParseWKB appends the geometry of WKB or EWKB, which may be in hexadecimal, as PostGIS sends it. It returns the SRID, or 0
// if there is none. A coordinate that is NaN or infinite is an error. It is a part of the engine.
func ParseWKB(to *column.Flat, data []byte) (srid int, err error) {
	if bytes.HasPrefix(data, []byte("0")) {
		if data, err = hex.AppendDecode(nil, data); err != nil {
			return 0, record.Corrupt("not WKB: %w", err)
		}
	}
	whole := true
	parser := wkb.Parser{Warn: func(n record.Note) { whole = whole && !isMissingCoordinates(n.Message) }}
	if err := parser.Append(to, data); err != nil {
		return 0, err
	}
	if !whole {
		return 0, errMissingCoordinates
	}
	_, srid = wkb.Header(data)
	return srid, nil
}

// AppendWKB appends a geometry as ISO's WKB, with its heights and measures. It is a part of the engine.
func AppendWKB(data []byte, f column.Flat) []byte { return wkb.Append(data, f) }
