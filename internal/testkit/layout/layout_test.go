// Package layout_test holds the imports of the module to the map in docs/architecture.md.
package layout_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
)

const module = "github.com/polyq/polyq"

// levels lists folders from the top down. Each stands for the packages below it too, except for the root, ".".
// The small helpers in internal/ have no level: what they import counts for whoever imports them.
var levels = [][]string{
	{"cmd", "examples", "docs"},
	{"."},
	{"internal/plan"},
	{"indexfile", "internal/draw"},
	{"internal/structs"},
	{"loaders"},
	{"geodesic"},
	{"internal/meridian", "internal/drape"},
	{"internal/expr", "internal/aggregate", "internal/sorter"},
	{"internal/column"},
	{"internal/coverage"},
	{"processor"},
	{"internal/directory", "internal/layerfile"},
	{"internal/bands"},
	{"geom", "overlay"},
	{"internal/clean", "internal/snap"},
	{"internal/generalize"},
	{"internal/cut", "internal/buffer"},
	{"spatialindex", "raster", "decompose", "approx"},
	{"crs"},
	{"internal/ground", "internal/seam"},
	{"internal/geom"},
}

// adapters gives, for another library's types, the only package that may link it.
var adapters = map[string]string{
	"github.com/twpayne": "loaders/goshapefile",
	"github.com/tidwall": "loaders/tidwall",
}

func isIn(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// levelOf returns the row of a package in levels, or -1.
func levelOf(path string) int {
	return slices.IndexFunc(levels, func(folders []string) bool {
		return slices.ContainsFunc(folders, func(folder string) bool { return isIn(path, folder) })
	})
}

// links returns all that each package of the product imports, directly or not. The module's own packages go by their
// folders. Test files do not count.
func links(t *testing.T) map[string][]string {
	t.Helper()
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}} {{if .CgoFiles}}C{{end}}`, "./...")
	list.Dir = testenv.Root()
	list.Env = append(list.Environ(), "CGO_ENABLED=1") // or files that need cgo would go unseen
	out, err := list.Output()
	require.NoError(t, err)
	links := map[string][]string{}
	for line := range strings.Lines(strings.NewReplacer(module+"/", "", module, ".").Replace(string(out))) {
		if paths := strings.Fields(line); !isIn(paths[0], "internal/testkit") {
			links[paths[0]] = paths[1:]
		}
	}
	require.Contains(t, links["."], "processor")
	return links
}

func TestImportsRunDownTheMap(t *testing.T) {
	product := links(t)
	for from, linked := range product {
		if levelOf(from) < 0 {
			assert.True(t, isIn(from, "internal"), "%s is not on the map", from)
			continue
		}
		for _, to := range linked {
			if _, ours := product[to]; ours && levelOf(to) >= 0 {
				assert.GreaterOrEqual(t, levelOf(to), levelOf(from), "%s links %s, which is above it", from, to)
			}
		}
	}
}

func TestTheProductLinksOnlyWhatItNeeds(t *testing.T) {
	for from, linked := range links(t) {
		for _, to := range linked {
			assert.NotEqual(t, "C", to, "%s uses cgo", from)
			assert.False(t, isIn(to, "internal/testkit"), "%s links %s, which is only for tests", from, to)
			for library, adapter := range adapters {
				assert.True(t, !isIn(to, library) || from == adapter, "%s links %s, which only %s may", from, to, adapter)
			}
		}
	}
}

func TestThePlainFunctionsLinkNoLoader(t *testing.T) {
	product := links(t)
	for _, from := range []string{"geom", "overlay", "geodesic"} {
		require.Contains(t, product[from], "internal/geom")
		for _, to := range product[from] {
			assert.False(t, isIn(to, "loaders") || to == "processor", "%s links %s", from, to)
			if host, _, _ := strings.Cut(to, "/"); strings.Contains(host, ".") {
				assert.True(t, isIn(to, "github.com/paulmach/orb") || isIn(to, "golang.org/x/sys"), "%s links %s", from, to)
			}
		}
	}
}
