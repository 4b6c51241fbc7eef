// Package flaws counts what checking finds in the geometries of a layer, and words the warnings. A count is small
// however many rows it is of, and is plain data, so that those of several machines can be added up.
package flaws

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Count is what checking found in some rows. The zero value is of none.
type Count struct {
	Invalid    int
	FirstRow   int
	FirstCause string
	// The repairs that a user should look at.
	Emptied, Resized Repairs
}

// AddInvalid counts a later row that is invalid.
func (c *Count) AddInvalid(row int, cause error, given, repaired orb.Geometry) {
	found := Count{Invalid: 1, FirstCause: cause.Error()}
	repair := Repair{Before: apparentArea(given), After: apparentArea(repaired)}
	switch {
	case geom.CountVertices(repaired) == 0:
		found.Emptied = one(repair)
	case repair.drastic():
		found.Resized = one(repair)
	}
	c.Add(found, row)
}

// Add adds the count of later rows, whose numbers count from first.
func (c *Count) Add(later Count, first int) {
	if c.Invalid == 0 {
		c.FirstRow = first + later.FirstRow
		c.FirstCause = later.FirstCause
	}
	c.Invalid += later.Invalid
	c.Emptied.add(later.Emptied, first)
	c.Resized.add(later.Resized, first)
}

// Warnings returns that of the invalid features, if there are any. Scope follows their count.
func (c *Count) Warnings(path string, policy processor.Policy, scope string) []loaders.Warning {
	if c.Invalid == 0 {
		return nil
	}
	done := "repaired"
	if policy == processor.Skip {
		done = "skipped"
	}
	var drastic string
	if policy == processor.Repair {
		drastic = c.Emptied.clauses(Repair.emptied) + c.Resized.clauses(Repair.resized)
	}
	first := &processor.RowError{Row: c.FirstRow, Err: errors.New(c.FirstCause)}
	message := fmt.Sprintf("%s %s%s (%v)%s; %s gives the list",
		done, wording.Count(c.Invalid, "invalid feature"), scope, first, drastic, wording.Option("polyq.Validate", "'polyq validate'"))
	return []loaders.Warning{{Kind: loaders.WarnGeometry, Path: path, Message: message, Row: -1, Count: c.Invalid}}
}
