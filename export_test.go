package polyq

import "testing"

// StreamEverything makes every file count as large, and batches as small as given, until the test ends.
func StreamEverything(t *testing.T, rows int) {
	oldSize, oldRows := largeFile, batchRows
	t.Cleanup(func() { largeFile, batchRows = oldSize, oldRows })
	largeFile, batchRows = 0, rows
}
