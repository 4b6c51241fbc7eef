package plan

import (
	"cmp"
	"context"
	"math"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// An Origin is where a source's rows come from, which no output may replace.
type Origin struct {
	Path  string // empty for a stream that is no file
	Layer string // if it is a GeoPackage, to which other layers may be added
	Named string // the layer that was asked for, of any kind of file; empty for its only one
}

func (o Origin) origin() Origin { return o }

// isSame reports whether two origins are one layer of one file.
func (o Origin) isSame(p Origin) bool {
	first, err := os.Stat(o.Path)
	second, otherErr := os.Stat(p.Path)
	return err == nil && otherErr == nil && os.SameFile(first, second) && (o.Named == "" || p.Named == "" || strings.EqualFold(o.Named, p.Named))
}

// File is the source of a file or a stream, in any format of package loaders.
type File struct {
	*loaders.File
	Origin
}

// KeptBytes is how much of a file, once decoded, stays in memory after the first pass that settles its schema. A larger
// file is decoded again by each job that streams it. Tests lower it.
var KeptBytes = 64 << 20

// Bind reads the header of the file.
func (f File) Bind(j *Job) (Input, error) {
	keep := KeptBytes
	if j.access == Held {
		keep = math.MaxInt
	}
	before := j.charge(&j.stats.Read)
	header, err := f.Header(j.ctx, keep)
	j.charge(before)
	if err != nil {
		return nil, err
	}
	j.layer.log.add(header.Warnings...)

	scan := &fileScan{Schema: j.sourceSchema(header.Schema, header.CRS, header.Rows), job: j, file: f.File}
	scan.indexed = header.Indexed && j.Policy != processor.Error // under Error, a far row must fail the job too
	declared := geom.EmptyBox()
	if header.Extent != nil {
		declared = geom.BoxOf(*header.Extent)
	}
	if header.Indexed {
		scan.extent = declared
	}
	scan.footprint = j.layer.scannedFootprint(declared, f.geometries)
	return j.source(j.redrawn(scan, header.Spherical, header.Dimension), f.Resident())
}

// geometries yields those of all rows. The job's own pass will give any warnings.
func (f File) geometries(ctx context.Context) Stream {
	return f.Scan(ctx, column.Parts{Geometry: true}, nil, nil, func(...loaders.Warning) {})
}

type fileScan struct {
	Schema
	job  *Job
	file *loaders.File
}

func (s *fileScan) Batches(need Need) Stream {
	var windows []orb.Bound
	if need.Near != nil {
		for _, box := range need.Near() {
			windows = append(windows, box.Orb())
		}
	}
	j := s.job
	return timed(j.Run, &j.stats.Read, s.file.Scan(j.ctx, need.Parts, need.Conditions, windows, j.layer.log.add))
}

// Memory is the source of a table.
type Memory struct {
	table *loaders.Table
	load  func() (*memoryContents, error)
}

// memoryContents is a table in typed columns.
type memoryContents struct {
	schema  *column.Schema
	batches []*column.Batch
	highest geom.Dimension
}

func (c *memoryContents) all(context.Context) Stream {
	return func(yield func(*column.Batch, error) bool) {
		for _, b := range c.batches {
			if !yield(b, nil) {
				return
			}
		}
	}
}

// NewMemory returns the source of a table, which it converts when it is first bound.
func NewMemory(table *loaders.Table) *Memory {
	load := func() (*memoryContents, error) {
		schema, all, err := table.Batch()
		if err != nil {
			return nil, err
		}
		all.First, all.Numbers = 0, nil
		batches := slices.Collect(all.Split(column.BatchBytes))
		return &memoryContents{schema: schema, batches: batches, highest: all.Geometry.Dimension()}, nil
	}
	return &Memory{table: table, load: sync.OnceValues(load)}
}

// Bind converts the table, if no run has yet.
func (m *Memory) Bind(j *Job) (Input, error) {
	contents, err := m.load()
	if err != nil {
		return nil, err
	}
	j.layer.log.add(m.table.Warnings...)
	scan := j.newMemoryScan(j.sourceSchema(*contents.schema, m.table.CRS, m.table.Len()), contents.all)
	return j.source(j.redrawn(scan, false, contents.highest), true)
}

// memoryScan is the scan of rows that a program has given.
type memoryScan struct {
	Schema
	job *Job
	all func(context.Context) Stream
}

func (j *Job) newMemoryScan(schema Schema, all func(context.Context) Stream) *memoryScan {
	schema.footprint = j.layer.scannedFootprint(geom.EmptyBox(), all)
	schema.bare = schema.CRS == "" && j.CRS == ""
	return &memoryScan{Schema: schema, job: j, all: all}
}

func (s *memoryScan) Batches(need Need) Stream {
	return s.job.meeting(&s.Schema, s.all(s.job.ctx), need)
}

// IndexFile is the source of a .polyq file.
type IndexFile struct {
	*indexfile.File
	Origin
}

// Bind reads nothing: the file is a table that is held already.
func (f IndexFile) Bind(j *Job) (Input, error) {
	schema := j.sourceSchema(*f.Columns(), f.Schema.CRS, f.File.Layer.Len())
	schema.policy = processor.Trust // it was applied before the file was saved
	schema.valid = true
	schema.footprint = footprintOf(extentOf(f.File.Layer))
	return j.asAsked(j.held(schema, newSavedRows(f.File, j.Name)), j.cache())
}

// sourceSchema returns that of a source's scan, but for its dimension.
func (j *Job) sourceSchema(columns column.Schema, system loaders.CRS, rows int) Schema {
	system = cmp.Or(j.OverridingCRS, Assume(system, j.AssumedCRS))
	policy := j.Policy
	if columns.Tabular {
		system, policy = "", processor.Trust
	}
	if Overrules(system, j.AssumedCRS) {
		j.layer.overruling.Store(&system)
	}
	return Schema{
		Schema: columns, Name: j.Name, CRS: system, rows: rows, extent: geom.EmptyBox(),
		policy: policy, indexing: j.Indexing, log: &j.layer.log,
	}
}

// source applies the options of a source to its scan.
func (j *Job) source(scan Node, inMemory bool) (Input, error) {
	c := newChoice(scan)
	if err := choose(j.Selection, c); err != nil {
		return nil, err
	}
	late := j.putOff(c)
	selected := c.projection()
	var node Node = selected
	var err error
	switch {
	case selected.Tabular:
	case j.moves(selected.CRS):
		if node, err = j.reprojected(selected, nil); err != nil {
			return nil, err
		}
	default:
		selected.CRS = cmp.Or(j.CRS.WithHeightsOf(selected.CRS), selected.CRS)
	}
	kept := j.keep(node, j.cache())
	kept.inMemory = inMemory
	kept.columnsCost = !inMemory
	return j.sieve(late, kept)
}

// Filter is the verb that does only what the options ask: it selects rows and fields, and transforms them. Unless it
// transforms them, it shares its input's index.
type Filter struct{ step }

// Bind opens the input.
func (Filter) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, j.access)
	if err != nil {
		return nil, err
	}
	renamed := relabel(in, func(s *Schema) { s.Name = j.Name })
	return j.asAsked(renamed, j.cache())
}
