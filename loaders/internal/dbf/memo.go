package dbf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// The text of a memo field is in another file, which is made of blocks. The cell holds the number of the text's first
// block, and there the text is:
//
//	.fpt of FoxPro     after its type and its length, each a big-endian uint32
//	.dbt of dBASE IV   after a mark, and a little-endian uint32 of the length that counts those eight bytes too
//	.dbt of dBASE III  up to an end-of-file byte

const (
	memoHeadSize = 8
	dBase4Mark   = "\xff\xff\x08\x00"
	foxProText   = 1 // the other types are pictures and objects
)

var errBadMemo = errors.New("the memo file is cut off or damaged, or is that of another table")

// Memos is the memo file of a table. It is safe for concurrent use.
type Memos struct {
	file      *io.SectionReader
	foxPro    bool
	blockSize int64
}

// NewMemos reads the header of an .fpt, or else of a .dbt. Any fault is left for the memos to show.
func NewMemos(file *io.SectionReader, foxPro bool) *Memos {
	const foxProSizeOffset, dBase4SizeOffset, usualSize = 6, 20, 512
	var head [usualSize]byte
	_, _ = file.ReadAt(head[:], 0)
	size := binary.LittleEndian.Uint16(head[dBase4SizeOffset:])
	if foxPro {
		size = binary.BigEndian.Uint16(head[foxProSizeOffset:])
	}
	m := &Memos{file: file, foxPro: foxPro, blockSize: int64(size)}
	if size == 0 || !foxPro && size%usualSize != 0 { // dBASE III leaves anything in the header
		m.blockSize = usualSize
	}
	return m
}

// read returns the text that starts in a block, in the room of a buffer.
func (m *Memos) read(buffer []byte, block int64) ([]byte, error) {
	start := block * m.blockSize
	head := slices.Grow(buffer[:0], memoHeadSize)[:memoHeadSize]
	clear(head)
	n, _ := m.file.ReadAt(head, start) // a failure leaves it short
	var length int64
	switch {
	case !m.foxPro && !bytes.HasPrefix(head, []byte(dBase4Mark)):
		return m.readToEnd(head[:0], start)
	case n < memoHeadSize:
		return nil, errBadMemo
	case !m.foxPro:
		length = int64(binary.LittleEndian.Uint32(head[4:])) - memoHeadSize
	case binary.BigEndian.Uint32(head) != foxProText:
		return nil, errors.New("the memo is not text")
	default:
		length = int64(binary.BigEndian.Uint32(head[4:]))
	}
	start += memoHeadSize
	if length < 0 || length > min(m.file.Size()-start, record.MaxRecord) {
		return nil, errBadMemo
	}
	memo := slices.Grow(head[:0], int(length))[:length]
	if n, err := m.file.ReadAt(memo, start); n < len(memo) {
		return nil, err
	}
	return memo, nil
}

// readToEnd appends the text from an offset up to an end-of-file byte.
func (m *Memos) readToEnd(memo []byte, start int64) ([]byte, error) {
	for len(memo) < record.MaxRecord {
		have := len(memo)
		memo = append(memo, make([]byte, m.blockSize)...)
		n, err := m.file.ReadAt(memo[have:], start+int64(have))
		if end := bytes.IndexByte(memo[have:have+n], endOfFile); end >= 0 {
			return memo[:have+end], nil
		}
		if err != nil {
			break
		}
	}
	return nil, errBadMemo
}

// blockOf returns the number in a cell, or 0 if that is blank. It is binary in Visual FoxPro, and digits elsewhere.
func blockOf(cell []byte) (uint64, error) {
	if len(cell) == 4 && string(cell) != "    " {
		return uint64(binary.LittleEndian.Uint32(cell)), nil
	}
	digits := bytes.Trim(cell, " \x00")
	if len(digits) == 0 {
		return 0, nil
	}
	return strconv.ParseUint(string(digits), 10, 32)
}

// memo returns the text that a cell points to.
func (d *cellDecoder) memo(cell []byte) (v column.Value, ok bool) {
	block, err := blockOf(cell)
	switch {
	case err == nil && block == 0 || d.draft.Fault.Problem != "":
		return column.Value{}, true
	case err != nil:
		return column.Value{}, false
	case d.Memos == nil:
		d.draft.Fail(d.row, "its text is in a memo file, .dbt or .fpt, and there is none beside the .dbf")
		return column.Value{}, true
	}
	d.memoText, err = d.Memos.read(d.memoText, int64(block))
	if d.memoBytes += int64(len(d.memoText)); d.memoBytes > d.Memos.file.Size() { // no two rows share a memo
		err = errBadMemo
	}
	if err != nil {
		d.draft.Fail(d.row, "%v", err)
		return column.Value{}, true
	}
	return d.textValue(d.memoText, false), true
}
