package shp

// Four things tell how long a record is: its own header, its entry in the .shx, the room before the next record, and the
// counts in its content. Careless writers get one of the first two wrong, or both alike, and editors leave gaps that make
// the room too large. A length is taken where two of the four agree. Anything else is left to fail with its cause.

import "github.com/polyq/polyq/loaders/internal/record"

// A slot is what is known of a record before it is read. All is in bytes.
type slot struct {
	at     int64
	listed int64 // the content length according to the index, or 0
	room   int64 // for the content, before the next record of the index or else the end of the file
}

// A stated is what a record says of itself.
type stated struct {
	number, length int64
	// The content lengths that its type and counts need, without measures and with them. Both are -1 if it has no such type.
	least, most int64
}

// fills reports whether the content is exactly so long.
func (s stated) fills(length int64) bool {
	return length >= 0 && (length == s.least || length == s.most)
}

// contentLength returns that of a record.
func (r *shapeReader) contentLength(e slot) (int64, error) {
	r.skipsMeasures = false
	header, err := r.bytesAt(e.at, recordHeaderSize)
	if err != nil {
		return 0, err
	}
	if length := readLength(header[contentLengthOffset:]); length == e.room && e.listed != 0 {
		return length, nil
	}
	own, err := r.statedAt(e.at)
	if err != nil {
		return 0, err
	}
	// Some writers count the record's header in the length that they put in the index.
	agreed := e.listed == 0 || e.listed == own.length || e.listed == own.length+recordHeaderSize
	fits := func(length int64) bool { return own.fills(length) && length <= e.room }
	mayBeCutOff := e.at+recordHeaderSize+e.room == r.fileSize && r.looksCutOff()
	switch {
	case agreed && fits(own.length):
		r.skipsMeasures = own.length < own.most && e.room == own.most
		return own.length, nil
	case !agreed && own.number != r.recordCount+1: // the entry may not lead to a record at all
		return 0, errBadIndex
	case !agreed && e.listed == e.room, fits(e.room) && !mayBeCutOff:
		return e.room, nil
	case e.listed == 0:
		return r.lengthBeforeNext(e, own), nil
	case fits(e.listed) && !fits(own.length):
		return e.listed, nil
	case agreed && own.length < own.least && own.least <= e.room: // the rest may be its heights, or a gap
		return 0, record.Corrupt("a record of the .shp claims %d bytes, but its parts and points need %d", own.length, own.least)
	case agreed && own.length < own.most && own.most <= e.room: // or its measures, of which it claims only a part
		return 0, record.Corrupt("a record of the .shp claims %d bytes, but needs %d, or %d with measures", own.length, own.least, own.most)
	case agreed, fits(own.length) && !fits(e.listed):
		return own.length, nil
	}
	return 0, errBadIndex
}

// lengthBeforeNext is for a record that has no index, and whose header and counts disagree. The counts are right if the
// next record's number follows what they need.
func (r *shapeReader) lengthBeforeNext(e slot, own stated) int64 {
	for _, length := range []int64{own.least, own.most} {
		size := recordHeaderSize + length
		if data, err := r.bytesAt(e.at, size+intSize); length > 0 && err == nil && int64(be.Uint32(data[size:])) == own.number+1 {
			return length
		}
	}
	return own.length
}

// looksCutOff reports whether the file is shorter than its header says.
func (r *shapeReader) looksCutOff() bool { return r.recordsEnd > r.fileSize }

// statedAt reads the start of the record at an offset.
func (r *shapeReader) statedAt(at int64) (stated, error) {
	var start [recordHeaderSize + countsOffset + 2*intSize]byte // with zeros beyond the end of the file
	data, err := r.bytesAt(at, max(min(int64(len(start)), r.fileSize-at), recordHeaderSize))
	copy(start[:], data)
	s := stated{number: int64(be.Uint32(start[:])), length: readLength(start[contentLengthOffset:])}
	s.least, s.most = neededLengths(start[recordHeaderSize:])
	return s, err
}

// neededLengths returns the least and the most of a [stated], given the start of the content.
func neededLengths(content []byte) (least, most int64) {
	shapeType := le.Uint32(content)
	base := shapeType % 10
	if shapeType == nullShape {
		return intSize, intSize
	}
	if shapeType > multiPointMShape || !isBaseType(base) {
		return -1, -1
	}
	startsOffset, numParts, numPoints := counts(base, content)
	flat := startsOffset + intSize*numParts + pointSize*numPoints
	ordinate := doubleSize * numPoints
	if base != pointShape {
		ordinate += rangeSize
	}
	switch shapeType - base {
	case withZ:
		return flat + ordinate, flat + 2*ordinate
	case withM:
		return flat, flat + ordinate
	}
	return flat, flat
}

var errBadIndex = record.Corrupt("the .shx and the .shp disagree about a record; if the .shp is sound, remove the .shx")

var skippedMeasures = record.Note{
	Kind:    record.WarnGeometry,
	Message: "a shape has no measures by its length, but the bytes after it have just the size of them; they are taken for a gap",
}
