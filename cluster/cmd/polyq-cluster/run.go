package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"

	"github.com/polyq/polyq/cluster"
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

	// Whatever is wrong with the files should show before a cluster has worked on them.
	in, err := j.readInputs()
	if err != nil {
		return err
	}
	out, err := j.openOutput(in)
	if err != nil {
		return err
	}
	defer out.abort()

	if _, err := runners[j.runner](ctx, pipeline); err != nil {
		return j.explain(err)
	}
	pieces, err := readSpool(spool)
	if err != nil {
		return fmt.Errorf("the job left no results; was it cancelled, or is --scratch not shared? %w", err)
	}
	for _, piece := range pieces {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := out.write(piece); err != nil {
			return err
		}
	}
	return out.commit()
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
