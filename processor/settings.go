package processor

import (
	"cmp"
	"math/bits"
	"runtime"
	"slices"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/spatialindex"
)

// settings passes by value, so that options cost a query no allocation.
type settings struct {
	building
	workers int
	stats   *Stats

	given              use
	filter, filterLeft func(row int) bool
	progress           func(done, total int)
	distance, minWidth float64
}

// building is what a layer keeps of its settings.
type building struct {
	policy                    Policy
	method                    func() spatialindex.Dynamic
	pieces                    decompose.Kind
	convex                    approx.Kind
	eager, useConvex          bool
	noRaster, noDecomposition bool
}

func apply(options []Option) (s settings) {
	for _, option := range options {
		s = option(s)
	}
	return s
}

func (s *settings) workerCount() int {
	if s.workers > 0 {
		return s.workers
	}
	return runtime.GOMAXPROCS(0)
}

// use is a set of the options that select or shape results.
type use uint8

const (
	useFilter use = 1 << iota
	useFilterLeft
	useFilterRight
	useDistance
	useUnmatched
	useLargest
	useMinWidth
)

var useNames = [...]string{"Filter", "FilterLeft", "FilterRight", "Distance", "KeepUnmatched", "Largest", "MinWidth"}

func (s *settings) has(u use) bool { return s.given&u != 0 }

// check refuses the options that a call would have to ignore, and values that make no sense.
func (s *settings) check(honoured use) error {
	switch ignored := s.given &^ honoured; {
	case ignored != 0:
		return misuse.Errorf("the option %s does not apply here", useNames[bits.TrailingZeros8(uint8(ignored))])
	case !(s.distance >= 0):
		return misuse.Errorf("the distance is %v; it must be 0 or more", s.distance)
	case !(s.minWidth >= 0):
		return misuse.Errorf("the least width is %v; it must be 0 or more", s.minWidth)
	}
	return nil
}

// checkBuilding is check for a new layer. It fills in the default policy.
func (s *settings) checkBuilding() error {
	switch s.policy = cmp.Or(s.policy, Repair); {
	case !slices.Contains(Policies(), s.policy):
		return misuse.Unknown("policy", s.policy, Policies())
	case s.convex > approx.FiveCorner:
		return misuse.Errorf("no convex approximation is of kind %d", s.convex)
	case s.pieces > decompose.OfTriangles:
		return misuse.Errorf("no decomposition is of kind %d", s.pieces)
	}
	return s.check(0)
}
