package main

import (
	"bufio"
	"fmt"
	"os"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// output takes results. A file appears only on commit, after which abort does nothing.
type output interface {
	write(processor.Piece) error
	commit() error
	abort()
}

func (j *job) openOutput(in inputs) (output, error) {
	if j.pairs {
		return j.openPairs()
	}
	var err error
	out := &featureOutput{inputs: in, policy: processor.Policy(j.policy), checked: processor.NoRow}
	if j.toStdout() {
		out.stdout = bufio.NewWriter(os.Stdout)
		out.w, err = loaders.NewWriter(out.stdout, in.schema())
	} else {
		out.w, err = loaders.Create(j.output, in.schema(), loaders.Protect(j.files()...))
	}
	return out, err
}

func (j *job) toStdout() bool { return j.output == "" || j.output == "-" }

type pairOutput struct {
	staged staging.Set
	w      *bufio.Writer
}

func (j *job) openPairs() (output, error) {
	out, file := &pairOutput{}, os.Stdout
	if !j.toStdout() {
		err := j.checkTarget()
		if err == nil {
			file, err = out.staged.Create(j.output)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", j.output, err)
		}
	}
	out.w = bufio.NewWriter(file)
	_, err := out.w.WriteString("left,right\n")
	return out, err
}

// checkTarget refuses to replace an input, or what is no plain file.
func (j *job) checkTarget() error {
	target, err := os.Stat(j.output)
	if err != nil {
		return nil
	}
	if !target.Mode().IsRegular() {
		return fmt.Errorf("%w: not a regular file", loaders.ErrUnsupported)
	}
	for _, path := range j.files() {
		if input, err := os.Stat(path); err == nil && os.SameFile(input, target) {
			return loaders.ErrProtected
		}
	}
	return nil
}

func (o *pairOutput) write(p processor.Piece) error {
	_, err := fmt.Fprintf(o.w, "%d,%d\n", p.Left, p.Right)
	return err
}

func (o *pairOutput) commit() error {
	if err := o.w.Flush(); err != nil {
		return err
	}
	return o.staged.Commit(nil)
}

func (o *pairOutput) abort() { o.staged.Abort() }

type featureOutput struct {
	inputs
	policy  processor.Policy
	w       *loaders.Writer
	stdout  *bufio.Writer // if that is the output: it holds the header back, in case the job fails
	checked int           // the last left row that the policy was applied to
}

func (o *featureOutput) write(p processor.Piece) (err error) {
	if p.Geometry == nil {
		if p.Geometry, err = o.leftGeometry(p.Left); err != nil {
			return err
		}
	}
	values := []any{p.Left, p.Right}
	if o.left.Rows != nil {
		values = append(values, o.left.Rows[p.Left]...)
	}
	if o.right.Rows != nil {
		values = append(values, o.right.Rows[p.Right]...)
	}
	return o.w.Write(loaders.Feature{Geometry: p.Geometry, Values: values})
}

// leftGeometry returns a left row as it was read, or its repair.
func (o *featureOutput) leftGeometry(row int) (orb.Geometry, error) {
	if row != o.checked {
		layer, err := processor.New(o.left.Geometries[row:row+1], processor.Invalid(o.policy), processor.Workers(1))
		if err != nil {
			return nil, err
		}
		if len(layer.Flaws()) > 0 {
			if o.left.Geometries[row], err = layer.Geometry(0); err != nil {
				return nil, err
			}
		}
		o.checked = row
	}
	return o.left.Geometries[row], nil
}

func (o *featureOutput) commit() error {
	err := o.w.Close()
	warn(o.w.Warnings())
	if err == nil && o.stdout != nil {
		return o.stdout.Flush()
	}
	return err
}

func (o *featureOutput) abort() { o.w.Abort() }
