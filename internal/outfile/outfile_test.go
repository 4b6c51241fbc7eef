package outfile

import (
	"bufio"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestOutputsShareADescriptorButSpareAnInput(t *testing.T) {
	if _, err := os.Stat("/dev/fd"); err != nil {
		t.Skip(err)
	}
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	defer log.Close()
	path := "/dev/fd/" + strconv.Itoa(int(log.Fd()))
	for _, line := range []string{"pairs\n", "stats\n"} {
		file, err := Create(path, []string{path})
		require.NoError(t, err)
		require.NoError(t, file.Fill(func(w *bufio.Writer) error {
			_, err := w.WriteString(line)
			return err
		}))
	}
	content, err := os.ReadFile(log.Name())
	require.NoError(t, err)
	assert.Equal(t, "pairs\nstats\n", string(content))

	_, err = Create(path, []string{log.Name()})
	assert.ErrorIs(t, err, loaders.ErrProtected)
}
