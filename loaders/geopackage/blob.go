package geopackage

import (
	"encoding/binary"
	"math"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A geometry blob is "GP", a version, a byte of flags, the 32-bit id of the coordinate system, an envelope
// whose size the flags give, and then ISO's WKB.

const (
	blobMagic        = "GP"
	blobFlagsOffset  = 3
	blobSystemOffset = 4
	blobHeaderSize   = 8

	flagLittleEndian = 1 << 0
	envelopeShift    = 1 // of three bits, which index envelopeSizes
	flagEnvelopeXY   = 1 << envelopeShift
	flagEmpty        = 1 << 4
	flagExtended     = 1 << 5
)

// envelopeSizes are in bytes: for none, XY, XYZ, XYM and XYZM.
var envelopeSizes = [...]int{0, 32, 48, 48, 64}

// splitBlob returns the envelope of a blob, which may be empty, and its WKB.
func splitBlob(blob []byte) (envelope, body []byte, _ error) {
	if len(blob) < blobHeaderSize || string(blob[:len(blobMagic)]) != blobMagic {
		return nil, nil, record.Corrupt("the geometry is not a GeoPackage blob: it starts with %.8q", blob)
	}
	version := blob[2]
	flags := blob[blobFlagsOffset]
	kind := int(flags >> envelopeShift & 0b111)
	switch {
	case version != 0:
		return nil, nil, record.Unsupported("the geometry blob is of version %d", int(version)+1)
	case flags&flagExtended != 0:
		return nil, nil, record.Unsupported("the geometry is of a type that an extension of GeoPackage defines")
	case kind >= len(envelopeSizes):
		return nil, nil, record.Corrupt("%d is not a kind of envelope of a geometry blob", kind)
	case len(blob) < blobHeaderSize+envelopeSizes[kind]:
		return nil, nil, record.Corrupt("the geometry blob is cut off")
	}
	end := blobHeaderSize + envelopeSizes[kind]
	return blob[blobHeaderSize:end], blob[end:], nil
}

// parseBlob appends the geometry of a blob, if that has any bytes. The envelope is skipped, since the coordinates say the same.
func parseBlob(parser *wkb.Parser, to *column.Flat, blob []byte) error {
	if len(blob) == 0 {
		return nil
	}
	_, body, err := splitBlob(blob)
	if err != nil {
		return err
	}
	return parser.Append(to, body)
}

// growthOf returns about how many bytes a blob gains when it is parsed. Only arcs gain any.
func growthOf(blob []byte) int {
	if len(blob) == 0 {
		return 0
	}
	if _, body, err := splitBlob(blob); err != nil || !wkb.MayHaveArcs(body) {
		return 0
	}
	return min(len(blob), column.BatchBytes) * record.ArcGrowth
}

// appendBlob appends the blob of a geometry, whose box is given.
func appendBlob(b []byte, g column.Flat, box geom.Box, systemID int32) []byte {
	flags := byte(flagLittleEndian)
	switch {
	case box.Empty():
		flags |= flagEmpty
	case g.Form() != column.Point:
		flags |= flagEnvelopeXY
	}
	b = append(b, blobMagic...)
	b = append(b, 0, flags)
	b = binary.LittleEndian.AppendUint32(b, uint32(systemID))
	if flags&flagEnvelopeXY != 0 {
		for _, x := range [...]float64{box.MinX, box.MaxX, box.MinY, box.MaxY} {
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
		}
	}
	return wkb.Append(b, g)
}
