package polyq

import (
	"cmp"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// Overlay returns the pieces that two layers cut each other into; the mode, such as [Intersection], says
// which. A piece has the fields that a [Join] gives. They are null on a side where it lies in no feature.
//
// It takes the options [Measure], [MinWidth], [Where], [Select], [OnLeft], [OnRight], [IgnoreCRS] and [Workers].
func Overlay(left, right *Layer, mode overlay.Mode, options ...Option) *Layer {
	l := newJob("Overlay", callOverlay, options, left, right)
	l.err = cmp.Or(l.err, l.checkOverlay(mode))
	l.job = func(r *run) (*result, error) { return startOverlay(r, mode) }
	return l
}

// Measure makes an [Overlay] by [Intersection], or a [SelfOverlay], give the size of each piece in place of its geometry, which is
// quicker. The field is "area", or "length" for lines, or "points".
func Measure() Option {
	return option("Measure", callOverlay|callSelfOverlay, func(s *settings) { s.measure = true })
}

func (s *settings) checkOverlay(mode overlay.Mode) error {
	switch {
	case !slices.Contains(overlay.Modes(), mode):
		return misuse.Unknown("mode", mode, overlay.Modes())
	case s.measure && (mode != Intersection || s.minWidth != nil):
		return misuse.Errorf("the option Measure needs the mode Intersection, and does not go with MinWidth")
	}
	return nil
}

func startOverlay(r *run, mode overlay.Mode) (*result, error) {
	leftAccess := streamed
	if mode == Union || mode == SymmetricDifference {
		leftAccess = whole // the rest of a right feature depends on every left one
	}
	p, err := r.openPairing(leftAccess, whole)
	if err != nil {
		return nil, err
	}
	p.onlyNearLeft = mode == Intersection || mode == Clip
	p.onlyNearRight = leftAccess == streamed
	if r.layer.measure {
		err := p.measureOverlaps()
		return p.result(), err
	}
	slivers, warn, err := r.minWidthOptions(p.left.name, p.crs)
	if err != nil {
		return nil, err
	}
	p.matches = func(left, right *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
		return mapped(processor.Overlay(r.ctx, left, right, mode, append(options, slivers...)...), cut)
	}
	p.finish = func() error {
		warn(p.rightRows)
		return nil
	}
	return p.result(), nil
}

func cut(piece processor.Piece) match { return match{Pair: piece.Pair, piece: piece.Geometry} }

// minWidthOptions returns the processor's options for the job's MinWidth, and a function that warns if that
// is not what it seems among some rows.
func (r *run) minWidthOptions(name string, system loaders.CRS) (options []processor.Option, warn func(*batch), err error) {
	if r.layer.minWidth == nil {
		return nil, func(*batch) {}, nil
	}
	g, width, err := r.gaugeDistance(name, system, r.layer.minWidth)
	if err != nil {
		return nil, nil, err
	}
	warn = func(rows *batch) { r.warnOfMeasures(g, "polyq.MinWidth is", geom.Lines, extentOf(rows.index)) }
	return append(g.engineOptions(), processor.MinWidth(width)), warn, nil
}
