package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// twoPlots returns a file of plots that overlap in the north, and have a gap between them in the south.
func twoPlots(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plots.csv")
	require.NoError(t, os.WriteFile(path, []byte(`WKT,n
"POLYGON Z ((1000 0 1,1010 0 1,1010 8 1,1011 8 1,1011 10 1,1000 10 1,1000 0 1))",0
"POLYGON Z ((1010 0 2,1020 0 2,1020 10 2,1010 10 2,1010 6 2,1010.25 6 2,1010.25 2 2,1010 2 2,1010 0 2))",1
`), 0o666))
	return path
}

func TestCleanRemovesWhatValidateLists(t *testing.T) {
	plots := twoPlots(t)
	found := execute(t, "", "validate", plots, "--coverage", "--gaps", "0.5")
	assert.Equal(t, 1, found.status)
	assert.Equal(t, "row_id,reason,x,y,ids,area\n0,gap,1010.125,4,\"[0,1]\",1\n0,overlap,1010.5,9,\"[0,1]\",2\n", found.stdout)

	tidy := filepath.Join(t.TempDir(), "tidy.csv")
	assert.Contains(t, succeed(t, "clean", plots, "--gaps", "0.5", "-o", tidy).stderr, "vertices moved or dropped: 4; area that changed hands: 3\n")
	succeed(t, "validate", tidy, "--coverage", "--gaps", "0.5")
}

func TestVerticesThatHaveMovedKeepTheirHeights(t *testing.T) {
	lines := filepath.Join(t.TempDir(), "lines.csv")
	require.NoError(t, os.WriteFile(lines, []byte("WKT\n\"LINESTRING Z (1000.125 1 7,1005 1 8)\"\n"), 0o666))
	assert.Contains(t, succeed(t, "overlay", twoPlots(t), lines, "--snap", "0.2", "--format", "csv").stdout, "(1000 1 7,")
}

func TestValidateWarnsJustOfFlagsThatItDoesNotUse(t *testing.T) {
	plots := twoPlots(t)
	assert.Contains(t, succeed(t, "validate", plots, "--units", "ha").stderr, "--units is not used")
	assert.NotContains(t, execute(t, "", "validate", plots, "--coverage", "--invalid", "skip").stderr, "is not used")
}
