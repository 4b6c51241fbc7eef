package polyq

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// The predicates of [Join]. Each reads "left PREDICATE right", as in OGC Simple Features.
const (
	Intersects = processor.Intersects
	Within     = processor.Within
	Contains   = processor.Contains
	Covers     = processor.Covers
	CoveredBy  = processor.CoveredBy
	Touches    = processor.Touches
	Overlaps   = processor.Overlaps
	Crosses    = processor.Crosses
	Equals     = processor.Equals
	DWithin    = processor.DWithin // no further apart than the option Distance says
)

// The modes of [Overlay].
const (
	Intersection        = overlay.Intersection        // what each pair of features shares
	Difference          = overlay.Difference          // the rest of each left feature
	Identity            = overlay.Identity            // both of those
	SymmetricDifference = overlay.SymmetricDifference // the rest of each feature, on either side
	Union               = overlay.Union               // all of those
	Clip                = overlay.Clip                // the part of each left feature that lies in any right one
)

// What [Dimension] can keep.
const (
	Points = geom.Points
	Lines  = geom.Lines
	Areas  = geom.Areas
)

// What [Invalid] can do with an invalid geometry.
const (
	Repair = processor.Repair
	Skip   = processor.Skip  // leave its feature out
	Error  = processor.Error // fail
	Trust  = processor.Trust // check nothing; answers about an invalid geometry are then unspecified
)

// Classes of error, for errors.Is. Package loaders has those of bad files.
var (
	// ErrArgument reports a layer, option, field or condition that makes no sense in a call.
	ErrArgument = loaders.ErrArgument
	// ErrCRSMismatch reports layers that are in different coordinate systems.
	ErrCRSMismatch = loaders.ErrCRSMismatch
)
