// Package record holds what all formats share: batches of features, the typing of columns, errors, warnings and limits.
//
// To be read, a format cuts the file into pieces in one goroutine, and returns a [Job] for each. The jobs run in
// parallel, and each decodes a [Batch]. A format that declares its fields does so through package driver. Shapefiles,
// GeoJSON and CSV provide a [Source]. Their batches have a [Draft] of each column, which knows only the kinds of value
// that it has met itself. A [Catalog] unites those of all the batches to infer the file's fields.
//
// To be written, a format provides a [Sink], which encodes batches in parallel and writes them in order.
package record

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// A Batch is some rows, as a format decodes them.
type Batch struct {
	column.Batch
	Warnings Warnings
	Rest     Job // decodes the rows that the job left, once it had MaxBatchVertices; nil if it left none

	// A Source gives these in place of Columns and IDs.
	Drafts  []Draft
	DraftID Draft

	// It gives these in a first pass, whichever parts are decoded.
	Systems   []System       // those that features name
	Dimension geom.Dimension // the highest that the types of the geometries allow
}

// NewBatch returns a batch of a [Source], for so many rows.
func NewBatch(first, rows int) *Batch {
	return &Batch{Batch: column.Batch{First: first, Len: rows}, DraftID: NewDraft(Column{}, rows), Dimension: geom.Nothing}
}

// AddDrafts adds a draft for each of some columns that is wanted, and returns their indexes.
func (b *Batch) AddDrafts(columns []Column, r Request) (indexes []int) {
	for i, c := range columns {
		if r.Wants(c.Name) {
			b.Drafts = append(b.Drafts, NewDraft(c, b.Len))
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// A System is a coordinate system that a feature names for itself.
type System struct {
	Name string
	Row  int
}

// AddSystem notes that a row names a coordinate system. It ignores "", and a repeat of the latest name.
func (b *Batch) AddSystem(name string, row int) {
	repeated := len(b.Systems) > 0 && b.Systems[len(b.Systems)-1].Name == name
	if name != "" && !repeated {
		b.Systems = append(b.Systems, System{name, row})
	}
}

// AddForm notes that a row has a geometry of a form. One that is not known, which is 0, may have any dimension.
func (b *Batch) AddForm(form column.Form) {
	switch form {
	case column.Point, column.MultiPoint:
		b.Dimension = max(b.Dimension, geom.Points)
	case column.LineString, column.MultiLineString:
		b.Dimension = max(b.Dimension, geom.Lines)
	default:
		b.Dimension = geom.Areas
	}
}

// A Job decodes one batch. The jobs of a source may run at the same time.
type Job func() (*Batch, error)

// Then returns a job that goes on with another step, for its batch and for any [Batch.Rest]. The step is given any error, and
// returns it or another.
func (job Job) Then(step func(*Batch, error) error) Job {
	return func() (*Batch, error) {
		b, err := job()
		if err = step(b, err); err != nil {
			return nil, err
		}
		if b.Rest != nil {
			b.Rest = b.Rest.Then(step)
		}
		return b, nil
	}
}

// Postpone moves the rows that have no geometry yet, if any, to b.Rest. That job calls finish to give them theirs.
func (b *Batch) Postpone(finish func(rest *Batch) error) {
	done := b.Geometry
	if done.Len() == b.Len {
		return
	}
	b.Geometry = column.Geometries{}
	rest := &Batch{Batch: *b.Slice(done.Len(), b.Len)}
	b.Rest = func() (*Batch, error) { return rest, finish(rest) }
	b.Batch = *b.Slice(0, done.Len())
	b.Geometry = done
}

// A Source cuts a file whose schema must be inferred into batches, and leaves the costly decoding to jobs.
type Source interface {
	// Next returns io.EOF after the last job.
	Next(Request) (Job, error)
	// Header is complete once Next has returned io.EOF.
	Header() Header
}

// A Request says what to decode of a batch.
type Request struct {
	Geometry, Attributes, IDs bool
	MaxRows                   int
	// Fields is nil in a first pass, which takes every attribute and notes what it finds. Later, it has the name of each
	// field of the file, and says whether that is wanted.
	Fields map[string]bool
}

// FirstPass reports whether the schema is still to be inferred.
func (r Request) FirstPass() bool { return r.Fields == nil }

// Wants reports whether to decode a field. One that the first pass did not meet is wanted, so that the change is seen.
func (r Request) Wants(name string) bool {
	wanted, known := r.Fields[name]
	return r.Attributes && (wanted || !known)
}

// A Header is what a file says about all its features.
type Header struct {
	CRS       string
	Shared    SharedCRS
	LonLat    bool // without a CRS, the format or the column names suggest WGS 84
	PlainPart bool // some of the file names no system, and could be in degrees
	Tabular   bool // the file has no columns of geometry
	Columns   []Column
	Rows      int // the number that follows the last row so far
	Warnings  Warnings
}

// A SharedCRS is the system in a .prj that goes with another layer of the same name. It is this file's too
// only if the features lie where that layer's do, as when one file was exported from the other.
type SharedCRS struct {
	CRS    string // "" for none
	Owner  string // the other layer's name
	Extent orb.Bound
}
