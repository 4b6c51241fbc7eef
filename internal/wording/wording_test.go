package wording

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOptionsAreNamedForTheirReader(t *testing.T) {
	assert.Equal(t, `polyq.CRS("it's.shp")`, OptionWith("polyq.CRS", "--crs", "it's.shp"))
	UseFlags()
	defer inCommand.Store(false)
	assert.Equal(t, `--crs 'it'\''s.shp'`, OptionWith("polyq.CRS", "--crs", "it's.shp"))
	assert.Equal(t, "--crs polyq.CRS.shp", OptionWith("polyq.CRS", "--crs", "polyq.CRS.shp"))
}

func TestLineEscapesWhatSteersATerminal(t *testing.T) {
	const plain = "Łódź \"東京\" C:\\gis\u00a0می\u200cخواهم \ufffd"
	assert.Equal(t, plain, Line(plain))
	assert.Equal(t, `\x1b[31m\u009b\x9b\r\n\a\x7f\u202e`, Line("\x1b[31m\u009b\x9b\r\n\a\x7f\u202e"))
	assert.Equal(t, "a\\r\nb", Lines("a\r\nb"))
}
