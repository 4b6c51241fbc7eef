package loaders_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

// gdal runs one of GDAL's programs, which must not complain.
func gdal(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	if _, err := exec.LookPath(program); err != nil {
		if os.Getenv("CI") == "true" {
			tb.Fatalf("CI needs GDAL: %v", err)
		}
		tb.Skipf("GDAL is not installed: %v", err)
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(tb.Context(), program, args...)
	cmd.Stderr, cmd.Env = &complaints, append(os.Environ(), "OGR_WKT_PRECISION=17")
	out, err := cmd.Output()
	require.NoError(tb, err, complaints.String())
	require.Empty(tb, complaints.String())
	return string(out)
}

func TestOgrinfoReadsWhatIsWritten(t *testing.T) {
	for name, prefix := range map[string]string{
		"a.shp": "", "a.zip": "/vsizip/", "a.geojson": "", "a.geojson.gz": "/vsigzip/", "a.geojsonl": "", "a.geojsons": "", "a.csv": "",
	} {
		t.Run(name, func(t *testing.T) {
			path, table := filepath.Join(t.TempDir(), name), everyType()
			_, err := loaders.Write(path, table)
			require.NoError(t, err)
			report := strings.Split(gdal(t, "ogrinfo", "-al", prefix+path), "OGRFeature(")
			require.Len(t, report, 1+table.Len())
			if loaders.FormatOf(name) != loaders.GeoJSONSeq {
				assert.Contains(t, report[0], `PROJCRS["WGS 84 / UTM zone 33S"`)
			}
			for row, lines := range map[int][]string{
				0: {
					"name (String) = Größe \"€\";\n山\\\n", "zip (String) = 10001\n", "pin (Integer64) = 9007199254740993\n",
					"value (Real) = 0.3", "sold (Date) = 2019/03/04\n",
				},
				2: {"name (String) = b\n", "pin (Integer64) = -1\n", "value (Real) = 1200", "sold (Date) = 1999/12/31\n"},
			} {
				for _, line := range lines {
					assert.Contains(t, report[1+row], line)
				}
			}
			assert.NotRegexp(t, `(pin|value|sold) \(.*\) = [^(]`, report[2], "nulls stay null")
			assert.Regexp(t, `farm \(.*\) = [1T]\n`, report[1])
			assert.Regexp(t, `farm \(.*\) = [0F]\n`, report[3])
			for _, row := range []int{0, 2} {
				lines := strings.Split(strings.TrimSpace(report[1+row]), "\n")
				assert.Equal(t, table.Geometries[row], mustParse(t, lines[len(lines)-1]))
			}
		})
	}
}

func TestOgrinfoReadsEveryShapeAndAnUnlistedCRS(t *testing.T) {
	for i, wkt := range []string{
		"POINT (1 2)", "MULTIPOINT ((1 2),(3 4))",
		"MULTIPOLYGON (((0 0,0 9,9 9,9 0,0 0),(1 1,2 1,2 2,1 1)),((20 0,20 1,21 1,20 0)))",
	} {
		name := []string{"a.geojson", "a.csv", "a.shp"}[i]
		for _, name := range slices.Compact([]string{name, "a.shp"}) {
			path := filepath.Join(t.TempDir(), name)
			_, err := loaders.Write(path, &loaders.Table{Schema: loaders.Schema{CRS: esriAlbers}, Geometries: []orb.Geometry{mustParse(t, wkt)}})
			require.NoError(t, err)
			report := gdal(t, "ogrinfo", "-al", path)
			assert.Contains(t, report, "\n  "+wkt+"\n", name)
			assert.Contains(t, report, `"Longitude of false origin",-100`, name)
		}
	}
}

func TestGDALSpellingsOfOneSystemAgree(t *testing.T) {
	// Transverse, conic in feet, azimuthal, oblique, web and geographic.
	for _, code := range []loaders.CRS{"EPSG:27700", "EPSG:2263", "EPSG:3035", "EPSG:2056", "EPSG:3857", "EPSG:4269"} {
		spellings := regexp.MustCompile(`(?m)^(?:PROJ|GEOG)C(?:R?S)\[.*(?:\n +.*)*`).FindAllString(gdal(t, "gdalsrsinfo", "-o", "wkt_all", string(code)), -1)
		require.GreaterOrEqual(t, len(spellings), 4)
		for _, spelling := range spellings {
			bare := regexp.MustCompile(`,\s*(?:ID|AUTHORITY)\[[^\]]*\]`).ReplaceAllString(spelling, "")
			_, _, err := loaders.CommonCRS("a", code, "b", loaders.CRS(bare))
			assert.NoError(t, err, bare)
			_, warnings, err := loaders.CommonCRS("a", code, "b", loaders.CRS(spelling))
			assert.NoError(t, err, spelling)
			if spelling != bare {
				assert.Empty(t, warnings, spelling)
			}
		}
	}
}
