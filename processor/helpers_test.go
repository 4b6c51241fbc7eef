package processor_test

import (
	"iter"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/processor"
)

func layerOf(tb testing.TB, geometries []orb.Geometry, options ...processor.Option) *processor.Layer {
	tb.Helper()
	layer, err := processor.New(geometries, options...)
	require.NoError(tb, err)
	return layer
}

// reaching returns the option that a predicate needs for a distance, if any.
func reaching(p processor.Predicate, distance float64) []processor.Option {
	if p != processor.DWithin {
		return nil
	}
	return []processor.Option{processor.Distance(distance)}
}

func shapesOf(geometries []orb.Geometry) (shapes []*geom.Shape) {
	for _, g := range geometries {
		shapes = append(shapes, awkward.Shape(g))
	}
	return shapes
}

func collect[T any](tb testing.TB, results iter.Seq2[T, error]) (all []T) {
	tb.Helper()
	for result, err := range results {
		if err != nil {
			tb.Fatal(err)
		}
		all = append(all, result)
	}
	return all
}

func failure[T any](results iter.Seq2[T, error]) error {
	for _, err := range results {
		if err != nil {
			return err
		}
	}
	return nil
}

// holds applies the patterns of the standard to a DE-9IM. DWithin counts as at distance 0.
func holds(p processor.Predicate, matrix string, left, right int) bool {
	meeting := []string{"T********", "*T*******", "***T*****", "****T****"}
	patterns := map[processor.Predicate][]string{
		processor.Intersects: meeting,
		processor.DWithin:    meeting,
		processor.Within:     {"T*F**F***"},
		processor.Contains:   {"T*****FF*"},
		processor.Covers:     {"T*****FF*", "*T****FF*", "***T**FF*", "****T*FF*"},
		processor.CoveredBy:  {"T*F**F***", "*TF**F***", "**FT*F***", "**F*TF***"},
		processor.Touches:    {"FT*******", "F**T*****", "F***T****"},
		processor.Equals:     {"T*F**FFF*"},
	}[p]
	switch {
	case p == processor.Overlaps && left == right && left >= 0:
		patterns = []string{string("012"[left]) + "*T***T**"}
	case p == processor.Crosses && left < right:
		patterns = []string{"T*T******"}
	case p == processor.Crosses && left > right:
		patterns = []string{"T*****T**"}
	case p == processor.Crosses && left == 1:
		patterns = []string{"0********"}
	}
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		for i, want := range []byte(pattern) {
			if want != '*' && want != matrix[i] && (want != 'T' || matrix[i] == 'F') {
				return false
			}
		}
		return true
	})
}
