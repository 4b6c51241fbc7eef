package main

import (
	"fmt"

	"github.com/polyq/polyq/internal/fields"
	"github.com/polyq/polyq/loaders"
)

// inputs is what the output needs of the two files. Attributes never go through the cluster.
type inputs struct {
	left, right *loaders.Table
	crs         loaders.CRS
}

func (j *job) readInputs() (in inputs, err error) {
	if in.left, err = j.readInput(j.files()[0], !j.cuts()); err != nil {
		return in, err
	}
	if in.right, err = j.readInput(j.files()[1], false); err != nil {
		return in, err
	}
	crs, warnings, err := loaders.CommonCRS(j.files()[0], in.left.CRS, j.files()[1], in.right.CRS)
	if in.crs = crs; j.ignoreCRS {
		return in, nil
	}
	if warn(warnings); err != nil {
		return in, fmt.Errorf("%w\nIf the coordinates are right as they are, add --ignore-crs", err)
	}
	return in, nil
}

// readInput goes through a whole file, and keeps only what will be written.
func (j *job) readInput(path string, geometry bool) (*loaders.Table, error) {
	var options []loaders.Option
	if j.pairs {
		options, geometry = append(options, loaders.SkipAttributes()), false
	}
	r, err := loaders.Open(path, options...)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	table := &loaders.Table{Schema: r.Schema()}
	for batch, err := range r.Batches(0) {
		if err != nil {
			return nil, err
		}
		if len(table.Fields) > 0 {
			table.Rows = append(table.Rows, batch.Rows...)
		}
		if geometry {
			table.Geometries = append(table.Geometries, batch.Geometries...)
		}
	}
	warn(r.Warnings())
	return table, nil
}

func (in inputs) schema() loaders.Schema {
	return loaders.Schema{Fields: fields.Pair(nil, in.left.Fields, in.right.Fields), CRS: in.crs}
}
