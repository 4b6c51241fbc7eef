package geopackage

import (
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A geometry blob is "GP", a version, a byte of flags, the 32-bit id of the coordinate system, an envelope
// whose size the flags give, and then ISO's WKB.

const (
	blobMagic      = "GP"
	blobHeaderSize = 8

	flagLittleEndian = 1 << 0
	envelopeShift    = 1 // of three bits, which index envelopeSizes
	flagEnvelopeXY   = 1 << envelopeShift
	flagEmpty        = 1 << 4
	flagExtended     = 1 << 5
)

// envelopeSizes are in bytes: for none, XY, XYZ, XYM and XYZM.
var envelopeSizes = [...]int{0, 32, 48, 48, 64}

// parseBlob reads a geometry blob. The envelope is skipped, since the coordinates say the same.
func parseBlob(parser *wkb.Parser, blob []byte) (orb.Geometry, error) {
	if len(blob) < blobHeaderSize || string(blob[:len(blobMagic)]) != blobMagic {
		return nil, record.Corrupt("the geometry is not a GeoPackage blob: it starts with %.8q", blob)
	}
	version := blob[2]
	flags := blob[3]
	envelope := int(flags >> envelopeShift & 0b111)
	switch {
	case version != 0:
		return nil, record.Unsupported("the geometry blob is of version %d", int(version)+1)
	case flags&flagExtended != 0:
		return nil, record.Unsupported("the geometry is of a type that an extension of GeoPackage defines")
	case envelope >= len(envelopeSizes):
		return nil, record.Corrupt("%d is not a kind of envelope of a geometry blob", envelope)
	case len(blob) < blobHeaderSize+envelopeSizes[envelope]:
		return nil, record.Corrupt("the geometry blob is cut off")
	}
	return parser.Parse(blob[blobHeaderSize+envelopeSizes[envelope]:])
}

// marshalBlob returns the blob of a geometry that is not nil, and its box unless it is empty.
func marshalBlob(g orb.Geometry, systemID int32) (blob []byte, box *orb.Bound, err error) {
	body, err := wkb.Marshal(g, 0)
	if err != nil {
		return nil, nil, err
	}
	box = boxOf(g)
	_, isPoint := g.(orb.Point)
	flags := byte(flagLittleEndian)
	switch {
	case box == nil:
		flags |= flagEmpty
	case !isPoint:
		flags |= flagEnvelopeXY
	}
	blob = make([]byte, 0, blobHeaderSize+envelopeSizes[1]+len(body))
	blob = append(blob, blobMagic...)
	blob = append(blob, 0, flags)
	blob = binary.LittleEndian.AppendUint32(blob, uint32(systemID))
	if flags&flagEnvelopeXY != 0 {
		for _, x := range [...]float64{box.Min[0], box.Max[0], box.Min[1], box.Max[1]} {
			blob = binary.LittleEndian.AppendUint64(blob, math.Float64bits(x))
		}
	}
	return append(blob, body...), box, nil
}

// boxOf returns the box of all the vertices, or nil if there are none. orb's own leaves out holes, which
// in an invalid polygon may lie outside the shell, and is misled by an empty member.
func boxOf(g orb.Geometry) *orb.Bound {
	switch g := g.(type) {
	case orb.Collection:
		return boxOfParts(g)
	case orb.MultiPolygon:
		return boxOfParts(g)
	case orb.Polygon:
		return boxOfParts(g)
	}
	if inventory.Vertices(g) == 0 {
		return nil
	}
	return new(g.Bound())
}

func boxOfParts[Part orb.Geometry](parts []Part) (box *orb.Bound) {
	for _, part := range parts {
		box = unite(box, boxOf(part))
	}
	return box
}

// unite returns the box around two, either of which may be nil for none.
func unite(a, b *orb.Bound) *orb.Bound {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return new(a.Union(*b))
}
