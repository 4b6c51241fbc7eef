// Package plan does the jobs of package polyq.
//
// A [Layer] is a [Verb] with its options and the layers that it works on. It does nothing, and lasts as long as the user
// keeps it. To ask for its features starts a [Run], which has two steps:
//
//  1. Each verb, from the sources up, is bound: it checks its fields and coordinate systems, and gives a [Node], whose
//     schema is then settled. Nodes last for one run, and never change.
//  2. The sink tells the last node what it needs, and draws batches from it. Each node tells its inputs in turn.
//
// A verb has one of three shapes. A source scans (source.go). A verb that changes each feature by itself gives a function
// to the one node that maps features (mapped.go). Any other makes new rows, and gives a function that yields them to
// [Job.Result]. It reads an input as a stream of batches, or holds it as a [Table] with an index (table.go).
//
// Streams are plain iterators, all drawn on the caller's goroutine. A stage hands the costly part of each batch to its
// workers (stream.go), so that all stages run at once, and batches keep their order.
//
// One law holds: an answer depends on the inputs and the options alone. It never depends on the format, on where
// batches end, on the workers, or on what a layer has kept from earlier runs (cache.go).
package plan

import (
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Node is a step of one run.
type Node interface {
	// Describe returns the node's schema, which the caller must not change.
	Describe() *Schema
	// Batches yields just the rows that meet the need's conditions, in order, with at least the parts that it names. No
	// batch is empty. It may be called again, and then starts again.
	Batches(need Need) Stream
}

// An Input is the node of a whole layer. Its rows have been through the layer's policy for invalid geometry, and a job
// may hold them.
type Input interface {
	Node
	// Hold returns the rows that meet the need's conditions, with their index.
	Hold(need Need) (*Table, error)
	// atHand reports whether the rows are in memory or in an index file already, so that it costs little to hold them.
	atHand(need Need) bool
}

// A Need is what a job wants of a node.
type Need struct {
	column.Parts
	Conditions []*expr.Condition
	// Near, if set, gives boxes outside which no row matters, or nil if any row may. A node may ignore it, and calls it
	// only if it can then read less.
	Near func() []geom.Box

	AsGiven  bool // the geometries are wanted as they were given, valid or not
	Searched bool // the job only searches the rows that it holds, so they may be checked as it reaches them
}

// everything returns the need for all of a node's features.
func everything(n Node) Need { return Need{Parts: n.Describe().All()} }

// partsRead returns the wanted parts, and those that the conditions test.
func (n *Need) partsRead() column.Parts {
	parts := n.Parts
	for _, c := range n.Conditions {
		parts = parts.With(c.Columns()...)
		parts.Geometry = parts.Geometry || len(c.Measures()) > 0
	}
	return parts
}

// A Schema is all that is known of a node before its first batch. A node embeds its own.
type Schema struct {
	column.Schema
	Name string // for messages
	CRS  loaders.CRS

	// rows is the number of rows in the node's largest source, before any condition. For a job's result it is only a guess.
	rows      int
	dimension dimensionFunc
	footprint footprint
	indexed   bool     // the node can use Need.Near, since its file has a spatial index
	extent    geom.Box // of all rows of that file; empty if it is unknown

	policy   processor.Policy   // for invalid geometries
	indexing []processor.Option // for a table of the rows
	log      *log               // for warnings of invalid geometries

	verbatim   bool          // its coordinates are as they were given, and a long edge may not be meant as straight
	unfollowed meridian.Rule // by which such edges run, in a copy
	copied     bool          // its geometries are only passed on, and no job tests them

	fromJob  bool // a job has made the rows, so their number is not known beforehand
	valid    bool // the geometries are known to be valid, and not merely trusted
	filtered bool // a condition may have left rows out
	bare     bool // it is geometry in memory that names no system, and so is in that of the layer that it is put to
	pairs    int  // how many leading fields the option Pairs writes; 0 unless the rows are pairs
}

// Describe returns s.
func (s *Schema) Describe() *Schema { return s }

// Public returns the schema as the API shows it.
func (s *Schema) Public() loaders.Schema { return loaders.SchemaOf(&s.Schema, s.CRS) }

// hasLostItsFields reports whether the node is like an empty result that was saved as GeoJSON. Any name may have been
// one of its fields.
func (s *Schema) hasLostItsFields() bool { return !s.fromJob && s.rows == 0 && len(s.Fields) == 0 }

// lightNeed returns the need for some parts of the node's rows. If the geometry is not among those, it is neither read nor
// checked, unless the policy for invalid geometry may skip a row or fail the job.
func (s *Schema) lightNeed(parts column.Parts) Need {
	return Need{Parts: parts, AsGiven: !parts.Geometry && s.policy != processor.Skip && s.policy != processor.Error}
}

// find returns the index of a field, or column.Key.
func (s *Schema) find(name string) (int, error) {
	fields, indexes := s.Named()
	i, err := column.Find(fields, name)
	if err != nil {
		return 0, s.errorAt(noRow, err)
	}
	return indexes[i], nil
}

// has reports whether the node has a field of a name.
func (s *Schema) has(name string) bool {
	_, err := s.find(name)
	return err == nil
}

// itemsOf returns the items of some lists. A list that is the name of a field is one item, whatever commas it has.
func (s *Schema) itemsOf(lists ...string) (items []string) {
	for _, list := range lists {
		switch {
		case s.has(list):
			items = append(items, list)
		case list != "":
			items = append(items, expr.Split(list)...)
		}
	}
	return items
}

// errorAt names the layer and a row's number, which may be noRow, in an error.
func (s *Schema) errorAt(number int, err error) error {
	return &loaders.Error{Path: s.Name, Row: number, Err: err}
}

const noRow = column.NoRow
