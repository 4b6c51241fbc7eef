package cluster

import (
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// Feature is a geometry under its row number. Give the fields by name: more may be added.
type Feature struct {
	// Row stands for the feature in results. It is 0 or more, and rows need not be consecutive.
	Row int
	// Geometry matches nothing if it is nil or empty.
	Geometry orb.Geometry

	_ struct{}
}

// Join returns a collection of [processor.Pair]: the rows for which "left PREDICATE right" holds.
// An error matches [processor.ErrArgument], and leaves the pipeline as it was.
func Join(s beam.Scope, left, right beam.PCollection, p processor.Predicate, options ...Option) (beam.PCollection, error) {
	if !slices.Contains(processor.Predicates(), p) {
		return beam.PCollection{}, misuse.Unknown("predicate", p, processor.Predicates())
	}
	c := configure(options)
	if err := c.check(s, left, right, p); err != nil {
		return beam.PCollection{}, err
	}
	s = s.Scope("polyq.Join")
	return beam.ParDo(s, pairOf, c.expand(s, left, right, newQuestion(p, c.distance))), nil
}

// Overlay returns a collection of [processor.Piece]. The mode must be [overlay.Intersection].
// Its errors are those of [Join].
func Overlay(s beam.Scope, left, right beam.PCollection, mode overlay.Mode, options ...Option) (beam.PCollection, error) {
	if mode != overlay.Intersection {
		return beam.PCollection{}, misuse.Errorf("no mode %q on a cluster; only %s", mode, overlay.Intersection)
	}
	c := configure(options)
	if err := c.check(s, left, right, processor.Intersects); err != nil {
		return beam.PCollection{}, err
	}
	return c.expand(s.Scope("polyq.Overlay"), left, right, question{Cut: true}), nil
}

// expand adds both routes, since only the running job learns the size of the right side. One stays empty.
func (c config) expand(s beam.Scope, left, right beam.PCollection, q question) beam.PCollection {
	left, leftSurvey := beam.ParDo2(s.Scope("Left"), &admitFn{Name: c.leftName, Policy: string(c.policy)}, left)
	right, rightSurvey := beam.ParDo2(s.Scope("Right"), &admitFn{Name: c.rightName, Policy: string(c.policy), Right: true}, right)

	// A combination of nothing need not have a result, and the plan must exist.
	surveys := beam.Flatten(s, leftSurvey, rightSurvey, beam.Create(s, survey{}))
	planned := beam.SideInput{Input: beam.Combine(s, &planFn{Partitions: c.partitions, Broadcast: c.broadcast}, surveys)}

	leftSpread, leftKept := beam.ParDo2(s.Scope("Left"), &routeFn{Question: q}, left, planned)
	rightSpread, rightKept := beam.ParDo2(s.Scope("Right"), &routeFn{}, right, planned)
	return beam.Flatten(s,
		beam.ParDo(s, &partitionFn{Question: q}, beam.CoGroupByKey(s, leftSpread, rightSpread), planned),
		beam.ParDo(s, &broadcastFn{Question: q}, leftKept, beam.SideInput{Input: rightKept}),
	)
}

func pairOf(piece processor.Piece) processor.Pair { return piece.Pair }

func holdsFeatures(c beam.PCollection) bool {
	return c.IsValid() && c.Type().Type() == reflect.TypeFor[Feature]()
}
