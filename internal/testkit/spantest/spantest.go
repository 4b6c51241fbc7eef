// Package spantest holds the reading of a file in spans to its reading as a whole.
package spantest

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// Compare requires that spans of so many bytes give the table or the error that loaders.Read does. It returns
// their layout, which is nil after an error.
func Compare(tb testing.TB, path string, bytes int64) *loaders.SpanLayout {
	tb.Helper()
	want, wantErr := loaders.Read(path)
	f, layout, err := settle(tb.Context(), path, bytes)
	if wantErr != nil {
		require.EqualError(tb, err, wantErr.Error())
		return nil
	}
	require.NoError(tb, err)

	require.Equal(tb, want.Schema, loaders.SchemaOf(&layout.Schema, layout.CRS), path)
	require.Equal(tb, want.Warnings, layout.Warnings, path)
	rows := 0
	for i := range layout.Spans() {
		require.NoError(tb, f.Read(tb.Context(), layout, i, func(b *column.Batch) error {
			for row := range b.Len {
				require.Equal(tb, rows, b.Number(row), path)
				require.Equal(tb, want.Feature(rows), loaders.FeatureOf(b, row), path)
				rows++
			}
			return nil
		}))
	}
	require.Equal(tb, want.Len(), layout.Rows, path)
	require.Equal(tb, want.Len(), rows, path)
	return layout
}

func settle(ctx context.Context, path string, bytes int64) (loaders.SpanFile, *loaders.SpanLayout, error) {
	ignore := func(*column.Batch) error { return nil }
	f, err := loaders.SpanFile{Path: path, Name: path, Attributes: true}.Divide(ctx, bytes)
	if err != nil {
		return f, nil, err
	}
	surveys := make([][]byte, f.Spans)
	for i := range surveys {
		if surveys[i], err = f.Survey(ctx, i, ignore); err != nil {
			return f, nil, err
		}
	}
	layout, err := f.Settle(ctx, surveys, ignore)
	return f, layout, err
}

// RequireDivided requires that no span has all the rows, and that none were left to one reader at the end.
func RequireDivided(tb testing.TB, l *loaders.SpanLayout) {
	tb.Helper()
	require.NotNil(tb, l)
	require.Equal(tb, l.Rows, l.Starts[l.Spans()-1], "the first row of the rest")
	for i := range l.Spans() {
		require.Less(tb, l.Starts[i+1]-l.Starts[i], l.Rows, "the rows of span %d", i)
	}
}
