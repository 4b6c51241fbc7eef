package promise_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
)

// TestImportsPointOneWay holds the packages to the map in docs/architecture.md.
func TestImportsPointOneWay(t *testing.T) {
	const module = "github.com/polyq/polyq/"
	const testkit = module + "internal/testkit/"
	layers := []string{"geom", "spatialindex", "raster", "approx", "decompose", "overlay"}
	allowed := map[string][]string{
		"geom": {}, "spatialindex": {"geom"}, "raster": {"geom"}, "approx": {"geom"}, "decompose": {"geom"},
		"overlay": {"geom", "decompose"}, "processor": layers, "crs": {"geom"}, "loaders": {"geom", "crs"}, "draw": layers, "indexfile": {"loaders", "processor"},
	}
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	list.Dir = testenv.Root()
	out, err := list.Output()
	require.NoError(t, err)
	folder := func(path string) string { return strings.Split(strings.TrimPrefix(path, module), "/")[0] }
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		assert.NotContains(t, paths, "C")
		from := folder(paths[0])
		for _, path := range paths[1:] {
			if !strings.HasPrefix(paths[0], testkit) {
				assert.False(t, strings.HasPrefix(path, testkit), "%s imports %s, which is only for tests", paths[0], path)
			}
			if path+"/" == module {
				assert.Contains(t, []string{"cmd", "examples", "docs"}, from, "%s imports the root package", paths[0])
			}
			if may, ruled := allowed[from]; ruled && strings.HasPrefix(path, module) {
				assert.True(t, slices.Contains(append(may, from, "internal"), folder(path)), "%s imports %s", paths[0], path)
			}
		}
	}
}
