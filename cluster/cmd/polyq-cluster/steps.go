package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func init() {
	register.DoFn2x1[[]byte, func(cluster.Feature), error](&readFn{})
	register.DoFn2x1[[]byte, func(*processor.Piece) bool, error](&spoolFn{})
	register.Iter1[processor.Piece]()
	register.Function1x1(pieceOf)
}

// read has one worker read a file, and share its features out.
func read(s beam.Scope, path string) (beam.PCollection, error) {
	path, err := filepath.Abs(path)
	return beam.Reshuffle(s, beam.ParDo(s, &readFn{Path: path}, beam.Impulse(s))), err
}

type readFn struct{ Path string }

func (fn *readFn) ProcessElement(_ []byte, emit func(cluster.Feature)) error {
	r, err := loaders.Open(fn.Path, loaders.SkipAttributes())
	if err != nil {
		return err
	}
	defer r.Close()
	for batch, err := range r.Batches(0) {
		if err != nil {
			return err
		}
		for i, g := range batch.Geometries {
			emit(cluster.Feature{Row: batch.Offset + i, Geometry: g})
		}
	}
	return nil
}

// spoolFn leaves all results in one file, which appears whole: a retry replaces it, and adds nothing.
type spoolFn struct{ Path string }

func (fn *spoolFn) ProcessElement(_ []byte, next func(*processor.Piece) bool) error {
	var staged staging.Set
	defer staged.Abort()
	file, err := staged.Create(fn.Path)
	if err != nil {
		return err
	}
	w, encoder := bufio.NewWriter(file), beam.NewElementEncoder(reflect.TypeFor[processor.Piece]())
	for piece := (processor.Piece{}); next(&piece); {
		if err := encoder.Encode(piece, w); err != nil {
			return err
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return staged.Commit(nil)
}

// readSpool returns the results in the order that one machine gives them.
func readSpool(path string) (pieces []processor.Piece, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r, decoder := bufio.NewReader(file), beam.NewElementDecoder(reflect.TypeFor[processor.Piece]())
	for {
		if _, err := r.Peek(1); errors.Is(err, io.EOF) {
			break
		}
		piece, err := decoder.Decode(r)
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, piece.(processor.Piece))
	}
	slices.SortFunc(pieces, func(a, b processor.Piece) int {
		return cmp.Or(cmp.Compare(a.Left, b.Left), cmp.Compare(a.Right, b.Right))
	})
	return pieces, nil
}
