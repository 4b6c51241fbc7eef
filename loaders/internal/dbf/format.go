// Package dbf reads and writes the dBASE III tables that hold a shapefile's attributes.
//
// A table is a file header, a descriptor for each field, a terminator, and then rows of one fixed
// size. A row is a deletion flag and then a cell for each field. Cells are text, padded with spaces
// to the field's width: numbers on the left, and all else on the right. Binary integers are
// little-endian.
package dbf

// The file header, which starts with the version and the date of the last update.
const (
	fileHeaderSize = 32

	rowCountOffset       = 4  // uint32
	headerSizeOffset     = 8  // uint16: where the first row starts
	rowSizeOffset        = 10 // uint16
	languageDriverOffset = 29 // byte: stands for a code page

	versionMask   = 0x07 // the other bits of the first byte are flags
	versionDBase3 = 3
	versionDBase7 = 4
)

// A field descriptor, which starts with the name, ended by a zero byte.
const (
	descriptorSize = 32
	maxName        = 10

	typeOffset     = 11
	widthOffset    = 16
	decimalsOffset = 17
	flagsOffset    = 18 // in Visual FoxPro

	nullableFlag = 0x02
)

// The field types.
const (
	typeCharacter = 'C'
	typeNumeric   = 'N'
	typeFloat     = 'F'
	typeLogical   = 'L'
	typeDate      = 'D'
	typeMemo      = 'M' // the number of a block in the memo file

	// FoxPro's, which are binary.
	typeInteger   = 'I' // int32
	typeDouble    = 'B'
	typeCurrency  = 'Y' // int64, in ten-thousandths
	typeDateTime  = 'T' // a Julian day and its milliseconds, each an int32
	typeVarchar   = 'V' // text; if it is shorter than the field, its last byte is its length
	typeVarbinary = 'Q'
	typeNullFlags = '0' // a hidden field, with a bit for each value that may be null or short
)

const (
	endOfFields = 0x0d
	endOfFile   = 0x1a

	deletionFlagSize = 1
	deletedFlag      = '*'

	dateLayout = "20060102"
)
