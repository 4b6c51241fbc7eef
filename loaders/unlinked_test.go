package loaders_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/loaders"
)

func TestAFormatThatIsNotLinkedNamesItsImport(t *testing.T) {
	for name, content := range map[string]string{"a.gpkg": "SQLite format 3\x00", "a.fgb": "fgb\x03fgb\x00", "a.parquet": "PAR1\x15"} {
		path := "polyq/loaders/" + string(loaders.FormatOf(name))
		_, err := files{"a": content}.read("a")
		assert.ErrorContains(t, err, path)
		_, err = loaders.Create(filepath.Join(t.TempDir(), name), loaders.Schema{})
		assert.ErrorContains(t, err, path)
		_, err = files{name: onePoint}.read(name)
		assert.ErrorIs(t, err, loaders.ErrCorrupt)
	}
	assert.Equal(t, 1, files{"a": "PAR1,x,y\n1,2,3\n"}.mustRead(t, "a").Len())
}
