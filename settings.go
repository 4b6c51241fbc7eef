package polyq

import (
	"github.com/polyq/polyq/crs"
	aggregate "github.com/polyq/polyq/internal/oldaggregate"
	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/draw"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// An Option changes how a layer is read, how a job is done, or how a result is written. Each says which
// calls take it. To give it to any other is an error that matches [ErrArgument].
type Option struct {
	name  string
	calls call
	apply func(*settings) error
}

// call is a set of the calls that take options.
type call uint32

const (
	callOpen   call = 1 << iota // Open and FromReader
	callMemory                  // the other From functions
	callFilter
	callSide // OnLeft and OnRight
	callQuery
	callNearest
	callJoin
	callJoinNearest
	callOverlay
	callSelfOverlay
	callSummarize
	callAttach
	callDissolve
	callBuffer
	callDraw
	callWrite // Write and Encode
	callRun   // Features and Count
	callInfo

	anySource    = callOpen | callMemory
	anyQuery     = callQuery | callNearest
	anyPairing   = callJoin | callJoinNearest | callOverlay | callSummarize
	anyJob       = anyQuery | callBuffer | anyPairing | callDissolve | callSelfOverlay
	anyMeasuring = callNearest | anyPairing | callDissolve | callSelfOverlay | callInfo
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
	selection
	workers   int
	layerName string // within a file that is read or written

	// Of reading.
	name     string
	policy   processor.Policy
	reading  []loaders.Option
	indexing []processor.Option

	// Of coordinate systems.
	assumedCRS, targetCRS loaders.CRS
	transform             crs.Func
	unit                  Unit
	geodesic              bool

	// Of jobs.
	left, right        selection
	ignoreCRS          bool
	distance, minWidth *distance
	keepUnmatched      bool
	skipSelf           bool
	largest            bool
	approximate        bool
	measure            bool
	by                 []string
	aggregates         []aggregate.Request
	predicate          processor.Predicate // of a summary; may be empty
	bufferStyle        buffer.Style

	// Of results.
	format     loaders.Format
	pairs      bool
	noGeometry bool
	progress   func(done, total int)

	// Of maps.
	colorField string
	explainRow *int
	drawing    []draw.Option
}

// configure applies the options that were given to a call. The call's name is for the error.
func configure(name string, c call, options []Option) (settings, error) {
	var s settings
	for _, o := range options {
		if o.apply == nil {
			return s, misuse.Errorf("%s was given an empty Option", name)
		}
		if o.calls&c == 0 {
			return s, misuse.Errorf("the option %s does not apply to %s", o.name, name)
		}
		if err := o.apply(&s); err != nil {
			return s, err
		}
	}
	return s, nil
}
