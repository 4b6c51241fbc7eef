package shp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

func TestSizeLimit(t *testing.T) {
	create := func() *os.File {
		file, err := os.Create(filepath.Join(t.TempDir(), "part"))
		require.NoError(t, err)
		t.Cleanup(func() { file.Close() })
		return file
	}
	for extension, f := range map[string]struct {
		geometry orb.Geometry
		text     string
	}{
		".shp": {geometry: make(orb.LineString, 20)},
		".dbf": {text: strings.Repeat("x", 250)},
	} {
		b := &column.Batch{Len: 1, Columns: make([]column.Column, 1)}
		b.Columns[0].Text.Append(f.text)
		require.NoError(t, b.Geometry.AppendOrb(f.geometry))
		s, err := NewSink(Output{create(), create(), create(), create()}, []column.Field{{Name: "a"}}, new(record.Warnings))
		require.NoError(t, err)
		s.maxSize = 300
		write, err := s.Encode(b, new(record.Warnings))
		require.NoError(t, err)
		err = write()
		assert.ErrorIs(t, err, record.ErrLimit)
		assert.ErrorContains(t, err, extension)
	}
}
