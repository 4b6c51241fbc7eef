package processor

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/layerfile"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/spatialindex"
)

// settings is what the options of a call add up to. It is passed by value, so that they cost a query no allocation.
type settings struct {
	layerSettings
	layerfile.Source
	workers int
	stats   *Stats
	borrow  bool
	later   int // see FollowedBy

	validating time.Duration // how much of the time of New has gone into checking

	given       optionSet
	filter      func(row int) bool // for the layer that is queried, or the right one of a join
	filterLeft  func(row int) bool
	filterPairs func(left int, rights []int) []int
	progress    func(done, total int)
	distance    float64
	minWidth    float64
	snap        *snapping
	dimension   geom.Dimension
	surface     ground.Surface
}

// layerSettings are the settings that a layer keeps.
type layerSettings struct {
	policy          Policy
	newIndex        func() spatialindex.Dynamic // from the option Index; nil for the packed R-tree
	decomposition   decompose.Kind
	convex          approx.Kind
	eager           bool
	useConvex       bool
	noRaster        bool
	noDecomposition bool
}

func apply(options []Option) (s settings) {
	for _, option := range options {
		if option != nil {
			s = option(s)
		}
	}
	return s
}

func (s *settings) workerCount() int { return parallel.Workers(s.workers) }

// optionSet has a bit for each option that selects or shapes results, in the order of optionNames.
type optionSet uint16

const (
	optFilter optionSet = 1 << iota
	optFilterLeft
	optFilterRight
	optDistance
	optUnmatched
	optLargest
	optMinWidth
	optOnGround
	optDimension
	optSnap
)

var optionNames = [...]string{"Filter", "FilterLeft", "FilterRight", "Distance", "KeepUnmatched", "Largest", "MinWidth", "OnGround", "Dimension", "Snap"}

func (s *settings) has(option optionSet) bool { return s.given&option != 0 }

// check refuses the options that a call would have to ignore, and values that make no sense.
func (s *settings) check(allowed optionSet) error {
	ignored := s.given &^ allowed
	switch {
	case ignored != 0:
		return misuse.Errorf("the option %s does not apply here", optionNames[bits.TrailingZeros16(uint16(ignored))])
	case !(s.distance >= 0): // negative or NaN
		return misuse.Errorf("the distance is %v; it must be 0 or more", s.distance)
	case s.dimension < geom.Points || s.dimension > geom.Areas:
		return misuse.Errorf("the dimension is %d; it must be 0, 1 or 2", s.dimension)
	case !(s.minWidth >= 0):
		return misuse.Errorf("the least width is %v; it must be 0 or more", s.minWidth)
	}
	return nil
}

// checkForLayer is check for a new layer. It fills in the default policy.
func (s *settings) checkForLayer() error {
	s.policy = cmp.Or(s.policy, Repair)
	switch {
	case !slices.Contains(Policies(), s.policy):
		return misuse.Unknown("policy", s.policy, Policies())
	case s.convex > approx.FiveCorner:
		return misuse.Errorf("no convex approximation is of kind %d", s.convex)
	case s.decomposition > decompose.OfTriangles:
		return misuse.Errorf("no decomposition is of kind %d", s.decomposition)
	}
	return s.check(0)
}
