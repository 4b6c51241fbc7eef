package polyq_test

import (
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

// copyOf returns a layer as it reads back from a file with an extension.
func copyOf(t *testing.T, layer *polyq.Layer, extension string, options ...polyq.Option) *polyq.Layer {
	t.Helper()
	path := filepath.Join(t.TempDir(), "copy"+extension)
	require.NoError(t, layer.Write(t.Context(), path))
	return open(t, path, options...)
}

func TestAConditionOnAFieldOfNulls(t *testing.T) {
	unmatched := polyq.Join(fromText("x,y\n50,50\n"), hills(), polyq.Within, polyq.KeepUnmatched())
	for _, extension := range []string{".geojson", ".csv", ".shp", ".gpkg", ".parquet", ".polyq"} {
		layer := copyOf(t, unmatched, extension)
		for condition, want := range map[string]int{
			"height > 3": 0, "NOT height > 3": 0, "height + 1 = 2 OR x = 50": 1, "height LIKE 'a%'": 0, "name": 0, "name IN (1, 2) OR name IS NULL": 1,
		} {
			assert.Equal(t, want, count(t, polyq.Filter(layer, polyq.Where(condition))), "%s in %s", condition, extension)
		}
		_, err := polyq.Filter(layer, polyq.Where("height > 3 OR x LIKE 'a'")).Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrArgument, extension)
	}
}

func TestANamedKeyServesAsAField(t *testing.T) {
	const wells = `{"type":"Feature","id":70,"properties":{"name":"north"},"geometry":{"type":"Point","coordinates":[1,4]}}
{"type":"Feature","id":85,"properties":{"name":"south"},"geometry":{"type":"Point","coordinates":[4,1]}}`
	packaged := copyOf(t, fromText(wells), ".gpkg")
	assert.Equal(t, "name 1:south", table(t, copyOf(t, fromText(wells), ".gpkg", polyq.Where("fid = 85"))))
	for _, layer := range []*polyq.Layer{packaged, copyOf(t, packaged, ".polyq")} {
		for range 2 { // the second time, its rows are kept
			selected := polyq.Filter(layer, polyq.Select("name", "FID"))
			assert.Equal(t, "name,fid 0:north,70 1:south,85", table(t, selected))
			assert.Equal(t, "name,fid 1:south,85", table(t, polyq.Filter(selected, polyq.Where("fid > 70"))))
			assert.Equal(t, "name 0:north", table(t, polyq.Filter(polyq.Filter(layer, polyq.Select("name")), polyq.Where("fid < 80"))))
			assert.Equal(t, "count,fid,max_fid 0:1,70,70 1:1,85,85", table(t, polyq.Dissolve(layer, polyq.By("fid"), polyq.Aggregate("max(fid)"))))
			assert.Equal(t, "name,height,count,sum_fid 0:low,100,1,85 1:high,500,1,70", table(t, polyq.Summarize(hills(), layer, polyq.Aggregate("sum(fid)"))))
			joined := polyq.Join(hills(), layer, polyq.Covers, polyq.Where("fid = 70"), polyq.Select("fid"))
			assert.Equal(t, "left_id,right_id,fid 0:1,0,70", table(t, joined))
			var found []int
			for f, err := range selected.At(orb.Point{4, 1}) {
				require.NoError(t, err)
				found = append(found, f.Int("fid"))
			}
			assert.Equal(t, []int{85}, found)
		}
	}
	withField := fromText("x,y,fid\n1,4,3\n4,1,70\n")
	assert.Equal(t, "left,right\n1,1\n", encoded(t, polyq.Join(withField, packaged, polyq.Equals, polyq.Where("fid = 70")), polyq.Pairs()))
}
