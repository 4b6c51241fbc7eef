package polyq

import (
	"testing"

	"github.com/polyq/polyq/internal/plan"
)

// StreamEverything keeps no file in memory, and ends chunks after so many rows, until the test ends.
func StreamEverything(t *testing.T, rows int) {
	oldBytes, oldRows := plan.KeptBytes, plan.ChunkRows
	t.Cleanup(func() { plan.KeptBytes, plan.ChunkRows = oldBytes, oldRows })
	plan.KeptBytes, plan.ChunkRows = 0, rows
}
