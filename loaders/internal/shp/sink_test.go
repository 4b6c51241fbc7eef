package shp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders/internal/record"
)

func TestSizeLimit(t *testing.T) {
	create := func() *os.File {
		file, err := os.Create(filepath.Join(t.TempDir(), "part"))
		require.NoError(t, err)
		t.Cleanup(func() { file.Close() })
		return file
	}
	for extension, f := range map[string]record.Feature{
		".shp": {Geometry: make(orb.LineString, 20), Values: []any{""}},
		".dbf": {Values: []any{strings.Repeat("x", 250)}},
	} {
		s, err := NewSink(Output{create(), create(), create(), create()}, []record.Field{{Name: "a"}}, new(record.Warnings))
		require.NoError(t, err)
		s.maxSize = 300
		write, err := s.Encode(0, []record.Feature{f}, new(record.Warnings))
		require.NoError(t, err)
		err = write()
		assert.ErrorIs(t, err, record.ErrLimit)
		assert.ErrorContains(t, err, extension)
	}
}
