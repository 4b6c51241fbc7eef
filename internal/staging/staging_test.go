package staging

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFailedCommitPutsTheOldFilesBack(t *testing.T) {
	folder := t.TempDir()
	a, b, stale := filepath.Join(folder, "a"), filepath.Join(folder, "b"), filepath.Join(folder, "stale")
	for _, path := range []string{a, b, stale} {
		require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	}
	var set Set
	first, err := set.Create(a)
	require.NoError(t, err)
	_, err = set.Create(b)
	require.NoError(t, err)
	require.NoError(t, os.Remove(first.Name())) // it arrives last, so all else has moved by then

	require.Error(t, set.Commit([]string{stale}))
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Len(t, entries, 3)
	for _, path := range []string{a, b, stale} {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, "old", string(content))
	}
}

func TestAPrivateFileStaysPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	before, err := os.Stat(path)
	require.NoError(t, err)
	var set Set
	_, err = set.Create(path)
	require.NoError(t, err)
	require.NoError(t, set.Commit(nil))
	after, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, before.Mode(), after.Mode())
}
