package main

// The verbs join and overlay, whose results are pairs of rows.

import (
	"context"
	"errors"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/cluster/internal/fileio"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/source"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func init() {
	register.Function1x1(rowOfPair)
	register.Function1x1(rowOfPiece)
	register.Function1x1(numbersOf)
}

func checkJoin(j *job) error {
	if slices.ContainsFunc(summaryFlagNames, j.has) {
		return errors.New("--by, --agg and --units go only with summarize")
	}
	if j.geodesic && !j.has("distance") {
		return errors.New("--geodesic goes only with summarize or --distance")
	}
	return j.checkOptions()
}

func checkOverlay(j *job) error {
	if j.has("predicate") {
		return errors.New("--predicate goes only with join and summarize")
	}
	return checkJoin(j)
}

// checkOptions has package cluster judge the options, in a pipeline that is never run. How the job measures
// can be judged only once its coordinate system is known.
func (j *job) checkOptions() error {
	_, s := beam.NewPipelineWithRoot()
	none := beam.CreateList(s, []cluster.Feature{})
	options := append(j.options(), cluster.Invalid(processor.Policy(j.policy)))
	if j.has("distance") {
		options = append(options, cluster.Distance(0))
	}
	_, err := cluster.Join(s, none, none, processor.Predicate(j.predicate), options...)
	return err
}

func expandJoin(ctx context.Context, j *job, s beam.Scope, leftInput, rightInput source.Input) (fileio.Results, error) {
	system, options, err := j.rehearsePairing(ctx, leftInput, rightInput)
	if err != nil {
		return fileio.Results{}, err
	}
	left := j.read(s.Scope("Left"), leftInput, fileio.KeepEverything)
	right := j.read(s.Scope("Right"), rightInput, fileio.KeepAttributes)
	pairs, err := cluster.Join(s, left.Features, right.Features, processor.Predicate(j.predicate), options...)
	if err != nil {
		return fileio.Results{}, err
	}
	return j.paired(s, beam.ParDo(s, rowOfPair, pairs), left, right, system), nil
}

func expandOverlay(ctx context.Context, j *job, s beam.Scope, leftInput, rightInput source.Input) (fileio.Results, error) {
	system, options, err := j.rehearsePairing(ctx, leftInput, rightInput)
	if err != nil {
		return fileio.Results{}, err
	}
	left := j.read(s.Scope("Left"), leftInput, fileio.KeepHeights)
	right := j.read(s.Scope("Right"), rightInput, fileio.KeepHeights)
	pieces, err := cluster.Overlay(s, left.Features, right.Features, overlay.Intersection, options...)
	if err != nil {
		return fileio.Results{}, err
	}
	return j.paired(s, beam.ParDo(s, rowOfPiece, pieces), left, right, system), nil
}

// rehearsePairing returns the coordinate system of a join or an overlay, and the options of its transform. An overlay has
// the system and the warnings of a join by intersects, which is the default predicate.
func (j *job) rehearsePairing(ctx context.Context, left, right source.Input) (loaders.CRS, []cluster.Option, error) {
	o := j.measuringOptions()
	system, err := rehearse(ctx, polyq.Join(layerOfExtent(left), layerOfExtent(right), processor.Predicate(j.predicate), o.one...))
	return system, o.in(system), err
}

func (j *job) read(s beam.Scope, in source.Input, keep fileio.Keep) fileio.Layer {
	if j.pairs {
		keep = fileio.KeepNothing
	}
	return fileio.Read(s, in, keep)
}

// paired returns results that get the values of their two rows, unless only pairs are wanted.
func (j *job) paired(s beam.Scope, rows beam.PCollection, left, right fileio.Layer, system loaders.CRS) fileio.Results {
	if j.pairs {
		onlyNumbers := plan.NewPairLayout(&column.Schema{}, &column.Schema{})
		return fileio.Results{Rows: beam.ParDo(s, numbersOf, rows), Schema: onlyNumbers.Schema}
	}
	layout := plan.NewPairLayout(&left.Layout.Schema, &right.Layout.Schema)
	return fileio.Results{Rows: rows, Schema: layout.Schema, CRS: system, Left: &left, Right: &right}
}

func rowOfPair(p processor.Pair) row.Row { return row.Row{Key: row.Key{Number: p.Left, Rank: p.Right}} }

// numbersOf returns a result as --pairs writes it.
func numbersOf(r row.Row) row.Row {
	return row.Row{Key: r.Key, Values: []column.Value{column.IntValue(int64(r.Number)), column.IntValue(int64(r.Rank))}}
}

func rowOfPiece(p processor.Piece) row.Row {
	r := rowOfPair(p.Pair)
	r.Geometry = p.Geometry
	return r
}
