package processor

import (
	"cmp"
	"errors"
	"slices"
	"time"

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
	Fail   Policy = "error"
	Trust  Policy = "trust" // check nothing; answers about an invalid geometry are then unspecified
)

// Policies returns every policy.
func Policies() []Policy { return []Policy{Repair, Skip, Fail, Trust} }

func (s *building) checkPolicy() error {
	if s.policy = cmp.Or(s.policy, Repair); !slices.Contains(Policies(), s.policy) {
		return unknown("policy", s.policy, Policies())
	}
	return nil
}

// newBlock flattens the geometries of some rows, and adds the time that checking them took.
func (s *building) newBlock(geometries []orb.Geometry, firstRow int, checking *time.Duration) (*block, []*RowError, *RowError) {
	if b := pointBlock(geometries); b != nil {
		return b, nil, nil
	}
	b := new(block)
	refused := b.flatten(geometries)
	if s.policy == Trust && refused == nil {
		return b, nil, nil
	}
	defer func(began time.Time) { *checking += time.Since(began) }(time.Now())

	var (
		flaws  []*RowError
		mended []orb.Geometry
		shape  geom.Shape
	)
	for i, g := range geometries {
		flaw, isFlaw := errors.AsType[*geom.Flaw](refused[i])
		if refused[i] != nil && !isFlaw {
			return nil, nil, &RowError{firstRow + i, refused[i]}
		}
		if flaw == nil && s.policy != Trust {
			flaw = b.store.View(i, &shape).Flaw()
		}
		if flaw == nil {
			continue
		}
		if mended == nil {
			mended = slices.Clone(geometries)
		}
		var err error
		if mended[i], err = s.policy.mend(g, flaw); err != nil {
			return nil, nil, &RowError{firstRow + i, err}
		}
		flaws = append(flaws, &RowError{firstRow + i, flaw})
	}
	if mended == nil {
		return b, nil, nil
	}
	b = new(block)
	b.flatten(mended)
	return b, flaws, nil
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
