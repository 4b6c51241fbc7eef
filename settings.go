package polyq

import (
	"cmp"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// An Option changes how a layer is read, how a job is done, or how a result is written. Each says which
// calls take it. To give it to any other is an error that matches [ErrArgument].
//
// [Where], [Select], [By], [Aggregate], [OnLeft], [OnRight], [DatumGrid] and [Indexing] add up. Of any other option the last holds, so that
// a caller can override a list of defaults.
type Option struct {
	name  string
	calls call
	apply func(*settings) error
}

// call is a set of the calls that take options.
type call uint64

const (
	callOpen   call = 1 << iota // Open and FromReader
	callMemory                  // the other From functions
	callFilter
	callAdd  // and Sort
	callSide // OnLeft and OnRight
	callQuery
	callNearest
	callJoin
	callJoinNearest
	callJoinOn
	callAppend
	callOverlay
	callSelfOverlay
	callBands
	callPolygonize
	callSplit
	callSummarize
	callAttach
	callDissolve
	callBuffer
	callCentroid
	callHull
	callGrid
	callClean
	callValidate
	callSimplify
	callDraw
	callWrite // Write and Encode
	callRun   // Features and Count
	callInfo
	callSet // NewSet
	callSetNearest

	anySource     = callOpen | callMemory
	anyQuery      = callQuery | callNearest
	anyJoin       = callJoin | callJoinNearest | callJoinOn
	anyPairing    = anyJoin | callOverlay | callSplit | callSummarize
	anyReshaping  = callBuffer | callCentroid | callHull | callSimplify // each row gets a new geometry
	anyJob        = anyQuery | callClean | callAppend | callBands | callPolygonize | callGrid | anyReshaping | anyPairing | callDissolve | callSelfOverlay
	anyExpression = anySource | callFilter | callAdd | anyJob | callDraw // that may measure the geometry
	anyMeasuring  = callNearest | callValidate | callSetNearest | anyPairing | callDissolve | callSelfOverlay | callInfo
)

// option returns an option that takes any value.
func option(name string, calls call, set func(*settings)) Option {
	return Option{name, calls, func(s *settings) error {
		set(s)
		return nil
	}}
}

// settings is what the options of one call say.
type settings struct {
	plan.Options
	call string // its name
	err  error  // the first fault in its options or its arguments

	// Of files.
	layerName string
	reading   []loaders.Option

	// Of single verbs.
	how                  plan.How
	largest              bool
	approximate, measure bool
	dimension            *geom.Dimension // of an overlay; may be nil
	grouping             plan.Grouping
	predicate            processor.Predicate // of a summary; may be empty
	bufferStyle          buffer.Style
	coverage             bool
	gaps                 *units.Distance // may be nil
	inside, hexagons     bool
	heightField          string
	extent               *Layer
	picture              plan.Picture

	// Of results.
	format                   loaders.Format
	pairs, noGeometry, multi bool
	progress                 plan.Progress
}

// configure applies the options that were given to a call.
func configure(name string, c call, options []Option) *settings {
	s := &settings{call: name}
	for _, o := range options {
		switch {
		case o.apply == nil:
			s.refuse("%s was given an empty Option", name)
		case o.calls&c == 0:
			s.refuse("the option %s does not apply to %s", o.name, name)
		default:
			s.fail(o.apply(s))
		}
	}
	return s
}

// fail notes an error, unless it is nil or there has been one.
func (s *settings) fail(err error) { s.err = cmp.Or(s.err, err) }

// refuse notes that the call makes no sense.
func (s *settings) refuse(format string, args ...any) { s.fail(misuse.Errorf(format, args...)) }
