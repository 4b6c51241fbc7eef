package polyq

import (
	"testing"

	"github.com/polyq/polyq/internal/plan"
)

// StreamEverything keeps no file in memory, lets a sort hold few rows, and ends chunks after so many rows, until the test ends.
func StreamEverything(t *testing.T, rows int) {
	oldBytes, oldSort, oldRows := plan.KeptBytes, plan.SortBytes, plan.ChunkRows
	t.Cleanup(func() { plan.KeptBytes, plan.SortBytes, plan.ChunkRows = oldBytes, oldSort, oldRows })
	plan.KeptBytes, plan.SortBytes, plan.ChunkRows = 0, 100*rows, rows
}
