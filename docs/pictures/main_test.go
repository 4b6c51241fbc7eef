package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRedraw(t *testing.T) {
	folder := t.TempDir()
	require.NoError(t, redraw("../../testdata", folder))
	for name, text := range map[string]string{"overlay.svg": ">500 to 600<", "layers.svg": "built in an index file", "unsnapped.svg": ">sliver<"} {
		svg, err := os.ReadFile(filepath.Join(folder, name))
		require.NoError(t, err)
		assert.Contains(t, string(svg), text)
	}
}
