package crs

import (
	"fmt"

	"github.com/polyq/polyq/crs/internal/shift"
)

// A Grid is a table of the shift between two datums, as a survey publishes it. It is safe for concurrent use.
type Grid struct{ grid *shift.Grid }

// ReadGrid reads a grid in the NTv2 format, which is that of a .gsb file, into memory.
func ReadGrid(path string) (*Grid, error) {
	grid, err := shift.ReadGrid(path)
	if err != nil {
		return nil, err
	}
	return &Grid{grid}, nil
}

// String returns the grid's file and its two datums.
func (g *Grid) String() string {
	local, wider := g.grid.Datums()
	return fmt.Sprintf("%s (between %q and %q)", g.grid.Path, local, wider)
}
