package main

import (
	"context"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster/internal/fileio"
	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/cluster/internal/shard"
	"github.com/polyq/polyq/cluster/internal/source"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A verb is one kind of job.
type verb struct {
	// check returns what is wrong with the flags, before any file is read.
	check func(*job) error
	// expand adds the job to a pipeline, from fileio.Read on, and returns its results.
	expand func(ctx context.Context, j *job, s beam.Scope, left, right source.Input) (fileio.Results, error)
}

var verbs = map[string]verb{
	"join":      {checkJoin, expandJoin},
	"overlay":   {checkOverlay, expandOverlay},
	"summarize": {checkSummarize, expandSummarize},
}

// run does the job. It meets each fault as early as it can, before a cluster has worked in vain.
func (j *job) run(ctx context.Context) error {
	files, err := j.divide(ctx)
	if err != nil {
		return err
	}
	assumed, err := j.assumedSystem(ctx)
	if err != nil {
		return err
	}
	output := shard.Output{Path: j.output, Sharded: j.sharded, Pairs: j.pairs, Planar: j.planar, Inputs: append([]string{j.assumedCRS}, j.files()...)}
	if j.output == "-" {
		output.Path = ""
	}
	if err := output.Check(); err != nil {
		return err
	}
	if err := j.chooseWorkers(); err != nil {
		return err
	}
	folder, err := scratch.New(j.scratch)
	if err != nil {
		return err
	}
	defer folder.Remove()

	inputs, err := j.survey(ctx, folder, files, assumed)
	if err != nil {
		return err
	}
	warnOfInputs(inputs, assumed)
	if !j.ignoreCRS {
		if err := compareSystems(ctx, inputs[0], inputs[1]); err != nil {
			return err
		}
	}

	pipeline, s := beam.NewPipelineWithRoot()
	results, err := j.verb().expand(ctx, j, s, inputs[0], inputs[1])
	if err != nil {
		return err
	}
	output.Schema, output.CRS = results.Schema, results.CRS
	fetchWarnings := fileio.SendWarnings(s, results, folder)
	warnings, err := output.Make(ctx, folder, os.Stdout, fileio.Write(ctx, j.execute, pipeline, results, j.splitSize))
	warn(warnings)
	if err != nil {
		return err
	}
	ofWorkers, err := fetchWarnings()
	for _, text := range ofWorkers {
		printWarning(text)
	}
	return err
}

// survey surveys the files, and once more any whose edges could not be followed before their system was known.
func (j *job) survey(ctx context.Context, folder scratch.Folder, files []source.File, assumed loaders.CRS) ([]source.Input, error) {
	inputs, err := fileio.Survey(ctx, j.execute, folder, files...)
	if err != nil {
		return nil, err
	}
	for i := range inputs {
		inputs[i].Assume(assumed)
		file, needed := inputs[i].Resurvey()
		if !needed {
			continue
		}
		again, err := fileio.Survey(ctx, j.execute, folder, file)
		if err != nil {
			return nil, err
		}
		inputs[i] = again[0]
		inputs[i].Assume(assumed)
	}
	return inputs, nil
}

// assumedSystem returns the definition that --assume-crs stands for, or "".
func (j *job) assumedSystem(ctx context.Context) (loaders.CRS, error) {
	if j.assumedCRS == "" {
		return "", nil
	}
	schema, err := polyq.FromGeometries(nil, polyq.AssumeCRS(loaders.CRS(j.assumedCRS))).Schema(ctx)
	return schema.CRS, err
}

func (j *job) divide(ctx context.Context) (files []source.File, err error) {
	options := source.Options{Policy: processor.Policy(j.policy), Attributes: !j.pairs, SpanBytes: j.splitSize, Way: polyq.Way(j.way), Planar: j.planar}
	for _, name := range j.files() {
		file, err := source.Divide(ctx, name, options)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}
