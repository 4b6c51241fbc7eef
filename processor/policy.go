package processor

import (
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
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

// Policies returns every policy.
func Policies() []Policy { return []Policy{Repair, Skip, Error, Trust} }

// check returns the geometries of a block, or a copy in which the flawed ones are mended.
func (p Policy) check(geometries []orb.Geometry, firstRow int, store *geom.Store, refused map[int]error) (mended []orb.Geometry, flaws []*RowError, err error) {
	var shape geom.Shape
	mended = geometries
	for i, g := range geometries {
		flaw, isFlaw := errors.AsType[*geom.Flaw](refused[i])
		if refused[i] != nil && !isFlaw {
			return nil, nil, &RowError{Row: firstRow + i, Err: refused[i]}
		}
		if flaw == nil && p != Trust {
			flaw = store.View(i, &shape).Flaw()
		}
		if flaw == nil {
			continue
		}
		if flaws == nil {
			mended = slices.Clone(geometries)
		}
		if mended[i], err = p.mend(g, flaw); err != nil {
			return nil, nil, &RowError{Row: firstRow + i, Err: err}
		}
		flaws = append(flaws, &RowError{Row: firstRow + i, Err: flaw})
	}
	return mended, flaws, nil
}

func (p Policy) mend(g orb.Geometry, flaw *geom.Flaw) (orb.Geometry, error) {
	switch p {
	case Repair:
		return overlay.Repair(g)
	case Skip:
		return nil, nil
	}
	return nil, flaw
}
