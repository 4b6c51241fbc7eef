package polyq

// A GeoPackage, FlatGeobuf or GeoParquet file may have a spatial index of its own. A job that can tell where its
// answers lie then reads only an excerpt: the rows that this index leaves in question, with their own numbers.
//
// An excerpt serves one job, and is not kept. So a layer that is asked again and again is read whole, and keeps
// our index, once its excerpts have cost about as much as that does.

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/loaders"
)

const (
	// excerptCost is what an excerpt is reckoned to cost beside its rows, in rows. A layer of no more than
	// this is read whole by its second job.
	excerptCost = 1 << 16
	// maxWindows is how many rectangles stand for the features of the other side of a job.
	maxWindows = 64
)

// indexedFile is what is known of a file that has its own index. It is open only while a run reads it.
type indexedFile struct {
	schema loaders.Schema
	rows   int
	extent *orb.Bound // may be nil
	open   func(...loaders.Option) (*loaders.Reader, error)
	spent  atomic.Int64 // on excerpts, in rows
}

// fileReading is one run's reading of an indexed file.
type fileReading struct {
	*indexedFile
	windows   []orb.Bound // none for every row
	batchRows int
	warnings  []loaders.Warning
}

// contents returns those of the file. Until they are read, an input may narrow them to an excerpt.
func (f *indexedFile) contents(r *run, name string) contents {
	reading := &fileReading{indexedFile: f, batchRows: batchRows}
	warnings := func() []loaders.Warning { return reading.warnings }
	return contents{all: f.schema, rows: f.rows, reading: reading, stream: reading.tables(r, name), warnings: warnings}
}

func (f *fileReading) tables(r *run, name string) iter.Seq2[*loaders.Table, error] {
	return func(yield func(*loaders.Table, error) bool) {
		began := time.Now()
		reader, err := f.open(loaders.Windows(f.windows...))
		if err != nil {
			yield(nil, err)
			return
		}
		defer reader.Close()
		defer func() { f.warnings = reader.Warnings() }()
		if reader.Len() != f.rows || !slices.Equal(reader.Schema().Fields, f.schema.Fields) {
			yield(nil, fmt.Errorf("%s: %w", name, errChanged))
			return
		}
		empty := true
		for table, err := range reader.Batches(f.batchRows) {
			addTime(&r.stats.Read, began)
			empty = false
			if err == nil && f.windows != nil {
				f.spent.Add(int64(table.Len()))
			}
			if !yield(table, err) {
				return
			}
			began = time.Now()
		}
		if empty {
			yield(&loaders.Table{Schema: f.schema, Path: name}, nil)
		}
	}
}

var errChanged = errors.New("the file has changed since it was opened")

func (in *input) isExcerpt() bool { return in.reading != nil && in.reading.windows != nil }

// allowsExcerpt reports whether an excerpt would give the same answers as all rows, and be worth its cost. Under
// the policy Error, any row can fail the job.
func (in *input) allowsExcerpt() bool {
	if in.reading == nil || in.reprojected || in.policy == Error {
		return false
	}
	return in.layer.cache.table() == nil && in.reading.spent.Load() < int64(in.rows)
}

// narrowTo lets the input leave out rows that meet none of some boxes.
func (in *input) narrowTo(boxes []geom.Box) {
	if len(boxes) == 0 || !in.allowsExcerpt() {
		return
	}
	var windows []orb.Bound
	for _, box := range boxes {
		if box.Empty() || !box.Finite() || in.reading.isMostlyIn(box) {
			return
		}
		windows = append(windows, box.Orb())
	}
	in.reading.windows = windows
	in.reading.spent.Add(excerptCost)
}

// isMostlyIn reports whether a box covers over half of the file's extent.
func (f *indexedFile) isMostlyIn(box geom.Box) bool {
	if f.extent == nil {
		return false
	}
	extent := geom.BoxOf(*f.extent)
	return box.Intersects(extent) && box.Intersection(extent).Area() > extent.Area()/2
}

// gatherExcerpt returns an excerpt as the one table that knows the numbers of its rows.
func (in *input) gatherExcerpt() (table *loaders.Table, err error) {
	in.reading.batchRows = math.MaxInt
	for table, err = range in.stream {
		if err != nil {
			break
		}
	}
	return table, err
}

// keepExcerptIfPolygons goes back to all rows unless an excerpt starts with a polygon that is wanted. Only then
// is the layer's highest dimension known without the rest.
func (in *input) keepExcerptIfPolygons() {
	if !in.isExcerpt() {
		return
	}
	for table, err := range in.stream {
		var rows *indexedRows
		if err == nil {
			rows, err = (&indexedRows{table: table}).meeting(in.conditions)
		}
		if err != nil || rows.highestDimension(rows.has) != geom.Areas { // the job will meet the error again
			in.reading.windows = nil
		}
		return
	}
}

// extent returns the box around all of the input, given that of the rows that were read. It is empty if unknown.
func (in *input) extent(read geom.Box) geom.Box {
	switch {
	case !in.isExcerpt():
		return read
	case in.reading.extent == nil:
		return geom.EmptyBox()
	}
	return geom.BoxOf(*in.reading.extent)
}

// surroundings returns a few boxes that hold everything within reach of the wanted rows.
func (r *indexedRows) surroundings(reach float64) []geom.Box {
	boxes := []geom.Box{extentOf(r.index)}
	if r.file == nil && r.partial == nil && r.index.Len() <= batchRows { // otherwise each row's box is costly
		boxes = nil
		for row := range r.each {
			if g, _ := r.geometry(row); inventory.Vertices(g) > 0 { // the row is there
				boxes = append(boxes, geom.BoxOf(g.Bound()))
			}
		}
	}
	boxes = mergeBoxes(boxes, maxWindows)
	for i := range boxes {
		boxes[i] = withinReach(boxes[i], reach)
	}
	return boxes
}

// withinReach grows a box by a distance, and by more than the rounding of any that is measured.
func withinReach(box geom.Box, reach float64) geom.Box { return box.Grow(reach * (1 + 1e-9)) }

// mergeBoxes covers some boxes with at most limit, by halving them again and again across their longer side.
func mergeBoxes(boxes []geom.Box, limit int) []geom.Box {
	if len(boxes) <= limit {
		return boxes
	}
	all := geom.EmptyBox()
	for _, box := range boxes {
		all = all.Union(box)
	}
	if limit == 1 {
		return []geom.Box{all}
	}
	along := func(b geom.Box) float64 { return b.MinY + b.MaxY }
	if all.MaxX-all.MinX > all.MaxY-all.MinY {
		along = func(b geom.Box) float64 { return b.MinX + b.MaxX }
	}
	slices.SortFunc(boxes, func(a, b geom.Box) int { return cmp.Compare(along(a), along(b)) })
	half := len(boxes) / 2
	return slices.Concat(mergeBoxes(boxes[:half], limit/2), mergeBoxes(boxes[half:], limit/2))
}
