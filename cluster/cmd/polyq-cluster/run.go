package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

var runners = map[string]func(context.Context, *beam.Pipeline) (beam.PipelineResult, error){
	"prism": prism.Execute, "flink": flink.Execute, "spark": spark.Execute,
}

func (j *job) run(ctx context.Context) error {
	folder, err := os.MkdirTemp(j.scratch, "polyq-cluster-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	spool, err := filepath.Abs(filepath.Join(folder, "results"))
	if err != nil {
		return err
	}
	pipeline, err := j.pipeline(spool)
	if err != nil {
		return err
	}

	left, err := j.open(j.files()[0])
	if err != nil {
		return err
	}
	defer left.Close()
	right, err := j.open(j.files()[1])
	if err != nil {
		return err
	}
	defer right.Close()
	var options []polyq.Option
	if j.ignoreCRS {
		options = append(options, polyq.IgnoreCRS())
	}
	// Attributes never go through the cluster. Attach checks the files and the output before it asks for the
	// pieces, so that their faults show before a cluster has worked on them.
	result := polyq.Attach(left, right, j.pieces(ctx, pipeline, spool), options...)
	defer func() { warn(result.Warnings()) }()
	return j.write(ctx, result)
}

func (j *job) open(path string) (*polyq.Layer, error) {
	options := []polyq.Option{polyq.Invalid(processor.Policy(j.policy))}
	if j.pairs {
		options = append(options, polyq.SkipAttributes())
	}
	return polyq.Open(path, options...)
}

// pieces runs the pipeline, and yields its results.
func (j *job) pieces(ctx context.Context, pipeline *beam.Pipeline, spool string) iter.Seq2[processor.Piece, error] {
	return func(yield func(processor.Piece, error) bool) {
		if _, err := runners[j.runner](ctx, pipeline); err != nil {
			yield(processor.Piece{}, j.explain(err))
			return
		}
		pieces, err := readSpool(spool)
		if err != nil {
			yield(processor.Piece{}, fmt.Errorf("the job left no results; was it cancelled, or is --scratch not shared? %w", err))
			return
		}
		for _, piece := range pieces {
			if !yield(piece, nil) {
				return
			}
		}
	}
}

func (j *job) write(ctx context.Context, result *polyq.Layer) error {
	var options []polyq.Option
	if j.pairs {
		options = append(options, polyq.Pairs(), polyq.As(loaders.CSV))
	}
	if j.output != "" && j.output != "-" {
		return result.Write(ctx, j.output, options...)
	}
	// The buffer holds the header back, in case the job fails.
	return outfile.Stream(os.Stdout).Fill(func(w *bufio.Writer) error { return result.Encode(ctx, w, options...) })
}

func (j *job) pipeline(spool string) (*beam.Pipeline, error) {
	pipeline, s := beam.NewPipelineWithRoot()
	left, leftErr := read(s.Scope("ReadLeft"), j.files()[0])
	right, rightErr := read(s.Scope("ReadRight"), j.files()[1])
	if err := errors.Join(leftErr, rightErr); err != nil {
		return nil, err
	}
	pieces, err := j.transform(s, left, right)
	if err != nil {
		return nil, err
	}
	beam.ParDo0(s, &spoolFn{Path: spool}, beam.Impulse(s), beam.SideInput{Input: pieces})
	return pipeline, nil
}

func (j *job) transform(s beam.Scope, left, right beam.PCollection) (beam.PCollection, error) {
	if j.cuts() {
		return cluster.Overlay(s, left, right, overlay.Intersection, j.options()...)
	}
	pairs, err := cluster.Join(s, left, right, processor.Predicate(j.predicate), j.options()...)
	if err != nil {
		return pairs, err
	}
	return beam.ParDo(s, pieceOf, pairs), nil
}

func pieceOf(p processor.Pair) processor.Piece { return processor.Piece{Pair: p} }

// explain picks an error about a feature out of Beam's account of the failure, which arrives as text.
func (j *job) explain(err error) error {
	for line := range strings.Lines(err.Error()) {
		for _, file := range j.files() {
			if line = strings.TrimSpace(line); strings.HasPrefix(line, file+": row ") {
				return errors.New(line)
			}
		}
	}
	return err
}
