//go:build unix && !aix

package staging

import (
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyAbandonedFilesAreSwept(t *testing.T) {
	folder := t.TempDir()
	put := func(path string, age time.Duration) string {
		require.NoError(t, os.WriteFile(path, nil, 0o600))
		require.NoError(t, os.Chtimes(path, time.Time{}, time.Now().Add(-age)))
		return path
	}
	var running Set
	defer running.Abort()
	live, err := running.Create(filepath.Join(folder, "a"))
	require.NoError(t, err)
	require.NoError(t, live.Close()) // as in Commit
	const week = 7 * 24 * time.Hour
	kept := []string{
		put(live.Name(), week),
		put(asideName(live.Name(), 0), week),
		put(filepath.Join(folder, ".polyq-00000000-AAAAAAAAAAAA.tmp"), time.Hour), // of another computer
		put(filepath.Join(folder, ".polyq-notes.tmp"), week),
	}
	killed := tempName(folder)
	gone := []string{
		put(killed, 0),
		put(asideName(killed, 3), 0),
		put(filepath.Join(folder, ".polyq-00000000-BBBBBBBBBBBB.tmp"), week),
	}

	var next Set
	defer next.Abort()
	_, err = next.Create(filepath.Join(folder, "b"))
	require.NoError(t, err)
	for _, path := range kept {
		assert.FileExists(t, path)
	}
	for _, path := range gone {
		assert.NoFileExists(t, path)
	}
}

func TestSetsInOneFolderLeaveEachOtherAlone(t *testing.T) {
	folder := t.TempDir()
	var writers sync.WaitGroup
	for i := range 4 {
		writers.Go(func() {
			for range 50 {
				var set Set
				for _, ext := range []string{".shp", ".dbf"} {
					_, err := set.Create(filepath.Join(folder, strconv.Itoa(i)+ext))
					assert.NoError(t, err)
				}
				assert.NoError(t, set.Commit(nil))
			}
		})
	}
	writers.Wait()
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Len(t, entries, 8)
}

func TestADescriptorIsWrittenWhereItStands(t *testing.T) {
	for _, folder := range []string{"/dev/fd/", "/proc/self/fd/", "/proc/thread-self/fd/"} {
		if !exists(folder) {
			continue
		}
		log, err := os.Create(filepath.Join(t.TempDir(), "log"))
		require.NoError(t, err)
		link := filepath.Join(t.TempDir(), "stdout")
		require.NoError(t, os.Symlink(folder+strconv.Itoa(int(log.Fd())), link))
		_, err = log.WriteString("before ")
		require.NoError(t, err)

		var set Set
		file, err := set.Create(link)
		require.NoError(t, err)
		_, err = file.WriteString("output")
		require.NoError(t, err)
		require.NoError(t, set.Commit(nil))

		_, err = log.WriteString(" after")
		require.NoError(t, err)
		require.NoError(t, log.Close())
		content, err := os.ReadFile(log.Name())
		require.NoError(t, err)
		assert.Equal(t, "before output after", string(content), folder)
	}
}
