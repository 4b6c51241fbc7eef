package geoparquet

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

const (
	magic       = "PAR1"
	lengthSize  = 4 // of a length that comes before a value or levels, or after the footer
	trailerSize = lengthSize + 4
)

var (
	errEncrypted = record.Unsupported("the Parquet file is encrypted")
	errCutOff    = record.Corrupt("the file is cut off, or a length in it is damaged")
)

func readFooter(file *io.SectionReader) (*format.FileMetaData, error) {
	trailer, err := readAt(file, file.Size()-trailerSize, trailerSize, nil)
	if err != nil {
		return nil, err
	}
	switch string(trailer[lengthSize:]) {
	case magic:
	case "PARE":
		return nil, errEncrypted
	default:
		return nil, record.Corrupt("the file does not end as Parquet does; it may be cut off")
	}
	size := int64(binary.LittleEndian.Uint32(trailer))
	encoded, err := readAt(file, file.Size()-trailerSize-size, size, nil)
	if err != nil {
		return nil, err
	}
	footer := new(format.FileMetaData)
	if _, err := decodeThrift(encoded, footer); err != nil {
		return nil, record.Corrupt("the footer is damaged: %v", err)
	}
	if footer.EncryptionAlgorithm.Value != nil {
		return nil, errEncrypted
	}
	return footer, nil
}

// checkRowGroups returns an error unless the row groups agree with the schema and with the file's count of rows.
func checkRowGroups(footer *format.FileMetaData, leaves []*node) error {
	var rows int64
	for i, group := range footer.RowGroups {
		if group.NumRows < 0 || group.NumRows > math.MaxInt-rows {
			return record.Corrupt("row group %d claims %d rows", i, group.NumRows)
		}
		rows += group.NumRows
		if len(group.Columns) != len(leaves) {
			return record.Corrupt("row group %d has %d columns, and the schema %d", i, len(group.Columns), len(leaves))
		}
		for j, leaf := range leaves {
			if group.Columns[j].FilePath != "" {
				return record.Unsupported("the file only describes data that other files hold")
			}
			chunk := &group.Columns[j].MetaData
			countFits := chunk.NumValues == group.NumRows || leaf.repetition > 0 && chunk.NumValues > group.NumRows
			if !countFits || chunk.Type != leaf.Type.V {
				return record.Corrupt("column %s of row group %d does not fit the schema or the count of rows", leaf.path, i)
			}
		}
	}
	if rows != footer.NumRows {
		return record.Corrupt("the footer claims %d rows, and its row groups %d", footer.NumRows, rows)
	}
	return nil
}

// readAt reads into a spare buffer. It allocates only if that is too small and the file has the bytes.
func readAt(file *io.SectionReader, offset, size int64, spare []byte) ([]byte, error) {
	if offset < 0 || size < 0 || size > file.Size()-offset {
		return nil, errCutOff
	}
	b := slices.Grow(spare[:0], int(size))[:size]
	n, err := file.ReadAt(b, offset)
	switch {
	case n == len(b):
		return b, nil
	case errors.Is(err, io.EOF):
		return nil, record.Corrupt("the file shrank while it was being read")
	}
	return nil, err
}
