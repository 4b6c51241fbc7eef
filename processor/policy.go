package processor

import (
	"cmp"
	"errors"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
)

// Policy says what to do with an invalid geometry. A coordinate that is NaN or infinite is an error
// under every policy but Skip.
type Policy string

// The policies. [Layer.Flaws] lists what the first two found.
const (
	Repair Policy = "repair" // as overlay.Repair does
	Skip   Policy = "skip"   // the row stays, without a geometry
	Error  Policy = "error"
	Trust  Policy = "trust" // check nothing; answers about an invalid geometry are then unspecified
)

// Policies returns every value that [Invalid] takes.
func Policies() []Policy { return []Policy{Repair, Skip, Error, Trust} }

// An interrupt is the Err method of a context, which a long repair polls. It is nil for work that has none.
type interrupt func() error

func (stop interrupt) err() error {
	if stop == nil {
		return nil
	}
	return stop()
}

// check applies the policy to g, which was flattened as geometry i of the block; refused is the store's error
// for it, if any. If g is invalid, check returns its flaw, and either its replacement or an error.
func (p Policy) check(g orb.Geometry, b *block, i int, refused error, stop interrupt) (replacement orb.Geometry, flaw *geom.Flaw, err error) {
	flaw, isFlaw := errors.AsType[*geom.Flaw](refused)
	if refused != nil && !isFlaw {
		return nil, nil, refused
	}
	if flaw == nil && p != Trust && b.points == nil {
		var shape geom.Shape
		flaw = b.store.View(i, &shape).Flaw()
	}
	switch {
	case flaw == nil || p == Skip:
	case p == Repair:
		cutter := cut.Cutter{Cancelled: func() bool { return stop.err() != nil }}
		replacement, err = cutter.Repair(g)
		err = cmp.Or(err, stop.err())
	default:
		err = flaw
	}
	return replacement, flaw, err
}
