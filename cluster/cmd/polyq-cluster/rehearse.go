package main

// A job's coordinate system, and what it has to say about that, follow from the schemas and the extents of its
// inputs. So the submitter rehearses the job on one machine, with one row for each input.

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster/internal/source"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// compareSystems fails, or warns, if the coordinate systems differ. A rehearsal would advise --crs, which this program
// lacks, and would not warn of a layer in memory that names no system.
func compareSystems(ctx context.Context, left, right source.Input) error {
	_, warnings, _ := loaders.CommonCRS(left.Name, left.Layout.CRS, right.Name, right.Layout.CRS) // Attach has the error
	warn(warnings)
	noPieces := func(func(processor.Piece, error) bool) {}
	_, err := polyq.Attach(layerOfExtent(left), layerOfExtent(right), noPieces).Schema(ctx)
	return err
}

// rehearse returns the coordinate system of a job on extents, and prints its warnings about coordinate systems.
func rehearse(ctx context.Context, job *polyq.Layer) (loaders.CRS, error) {
	schema, err := job.Schema(ctx)
	if err == nil {
		_, _ = job.Count(ctx) // some warnings come at the end; an error here need not be one of the real rows
	}
	warn(slices.DeleteFunc(job.Warnings(), func(w loaders.Warning) bool { return w.Kind != loaders.WarnCRS }))
	return schema.CRS, err
}

// layerOfExtent returns a layer with the name, the schema and the extent of an input, in one row of nulls.
func layerOfExtent(in source.Input) *polyq.Layer {
	table := &loaders.Table{Schema: loaders.SchemaOf(&in.Layout.Schema, in.Layout.CRS), Path: in.Name, Geometries: []orb.Geometry{in.Tally.Extent.Geometry()}}
	table.Rows = [][]any{make([]any, len(table.Fields))}
	if table.HasIDs {
		table.IDs = []any{nil}
	}
	return polyq.FromTable(table, polyq.Invalid(polyq.Trust), polyq.Antimeridian(polyq.Straight))
}
