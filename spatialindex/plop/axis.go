package plop

import (
	"slices"

	"github.com/polyq/polyq/spatialindex/points"
)

// axisChoice is the axis chosen for the next level, and the size of the file when it was chosen.
type axisChoice struct{ axis, chains, records int }

// splitAxis returns the axis that the file expands along.
func (f *file) splitAxis() int {
	if !f.levelComplete() {
		return f.history.axis()
	}
	// Choosing takes a sample of the keys, so the choice is kept until the file has changed enough.
	last := f.nextAxis
	drift := max(f.records-last.records, last.records-f.records)
	if last.chains != len(f.chains) || 8*drift > f.records {
		f.nextAxis = axisChoice{f.chooseAxis(), len(f.chains), f.records}
	}
	return f.nextAxis.axis
}

// chooseAxis returns the next axis in turn on which keys differ or, for an asymmetric partition,
// the one with the widest slices.
func (f *file) chooseAxis() int {
	dims := f.layout.Dims
	best := (f.history.axis() + 1) % dims
	widest := -1.0
	for i := range dims {
		axis := (f.history.axis() + 1 + i) % dims
		sample := f.sample(axis)
		if sample[0] == sample[len(sample)-1] {
			continue
		}
		if f.layout.Partition == points.Symmetric {
			return axis
		}
		if width := spread(sample) / float64(len(f.scales[axis].slices)); width > widest {
			best, widest = axis, width
		}
	}
	return best
}

// sample returns some hundreds of the keys on an axis, in order.
func (f *file) sample(axis int) []float64 {
	stride := f.records/512 + 1
	next := 0
	f.scratch = f.scratch[:0]
	for i := range f.chains {
		records := f.chains[i].Records
		for ; next < len(records); next += stride {
			f.scratch = append(f.scratch, f.layout.Coordinate(records[next].Box, axis))
		}
		next -= len(records)
	}
	slices.Sort(f.scratch)
	return f.scratch
}

// spread returns the median width of the eighths of some values in order. Unlike their range, it
// takes no notice of an outlier, or of the gap between two clusters.
func spread(values []float64) float64 {
	var widths [8]float64
	last := len(values) - 1
	for i := range widths {
		widths[i] = values[last*(i+1)/len(widths)] - values[last*i/len(widths)]
	}
	slices.Sort(widths[:])
	return widths[len(widths)/2]
}
