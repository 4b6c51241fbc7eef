package polyq_test

import (
	"iter"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/processor"
)

func TestJobsOnPaper(t *testing.T) {
	square := polyq.FromGeometries([]orb.Geometry{orb.Bound{Max: orb.Point{5, 5}}})
	sizes := polyq.Overlay(farms(), hills(), polyq.Intersection, polyq.Measure(), polyq.Select("use"))
	wells := geojson.NewFeatureCollection().Append(geojson.NewFeature(orb.Point{5, 1}))
	wells.Features[0].Properties["depth"] = 7.5
	for want, layer := range map[string]*polyq.Layer{
		"name,use,cows 0:a,farm,10 1:b,wood, 2:c,farm,5": farms(),
		"name 2:c":                                farms(polyq.Select("name"), polyq.Where("use = 'farm'"), polyq.Where("cows < 9")),
		"name 0:a 2:c":                            farms(polyq.Select("NAME"), polyq.Invalid(polyq.Skip)),
		"row_id,name 0:0,a":                       farms().Enclosure(square, polyq.Select("name")),
		"row_id,distance 0:1,1 1:2,3":             farms(polyq.Select()).Nearest(orb.Point{9, 1}, 2),
		"count,use 0:2,farm 1:1,wood":             polyq.Dissolve(farms(), polyq.By("use")),
		"row_id,reason 0:1,self-intersection":     polyq.Validate(farms()),
		"area,use 1:3,farm 2:4,farm":              polyq.Filter(sizes, polyq.Where("area > 2"), polyq.Select("area", "use")),
		"left_id,right_id,depth,name 0:0,2,7.5,c": polyq.Join(polyq.FromFeatures(wells), farms(polyq.Select("name")), polyq.Within),
		// A field that one side has dropped is the other side's.
		"left_id,right_id,use,name 0:0,1,farm,high": polyq.Join(farms(polyq.Select("use")), hills(), polyq.Intersects,
			polyq.Where("name = 'high'"), polyq.Select("use", "name")),
		"left_id,right_id,count,height 0:0,0,3,100 1:0,1,3,500": polyq.Overlay(polyq.Dissolve(farms()), hills(polyq.Select("height")), polyq.Intersection),
		"left_id,right_id,height,count 0:0,0,100,3 1:1,0,500,3": polyq.Overlay(hills(polyq.Select("height")), polyq.Dissolve(farms()), polyq.Intersection),
	} {
		assert.Equal(t, want, table(t, layer))
	}
}

// A job gives the same bytes from a file, in batches, from an index file, and from another job's result.
func TestEverySourceGivesTheSameOutput(t *testing.T) {
	jobs := func(left, right *polyq.Layer) (outputs []string) {
		high := polyq.Where("ELEV_MIN >= 500")
		return []string{
			encoded(t, left),
			encoded(t, polyq.Join(left, right, polyq.Intersects, high, polyq.KeepUnmatched())),
			encoded(t, polyq.Join(left, right, polyq.Intersects, polyq.Largest()), polyq.Pairs()),
			encoded(t, polyq.Overlay(left, right, polyq.Identity, high, polyq.Workers(3))),
			encoded(t, polyq.Overlay(left, right, polyq.Union, high)),
			encoded(t, polyq.Dissolve(left, polyq.By("LAND_USE"))),
			encoded(t, polyq.Join(polyq.Overlay(left, right, polyq.Clip, high), left, polyq.Touches)),
		}
	}
	parcels, bands := open(t, parcelsFile, polyq.Workers(1)), open(t, bandsFile)
	want := jobs(parcels, bands)
	for _, output := range want {
		require.Greater(t, strings.Count(output, "\n"), 5)
	}

	left, right := filepath.Join(t.TempDir(), "left.polyq"), filepath.Join(t.TempDir(), "right.polyq")
	require.NoError(t, parcels.Write(t.Context(), left))
	require.NoError(t, bands.Write(t.Context(), right))
	polyq.StreamEverything(t, 70)
	assert.Equal(t, want, jobs(open(t, left), open(t, right)))
	assert.Equal(t, want, jobs(open(t, parcelsFile), open(t, bandsFile)))
}

func TestAJobsResultIsWhatItsFileWouldBe(t *testing.T) {
	pieces := polyq.Overlay(open(t, parcelsFile), open(t, bandsFile), polyq.Intersection, polyq.Where("ELEV_MIN >= 700"))
	for _, name := range []string{"pieces.geojson", "pieces.polyq"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, pieces.Write(t.Context(), path))
		assert.Equal(t, encoded(t, polyq.Dissolve(open(t, path), polyq.By("PARCEL"))), encoded(t, polyq.Dissolve(pieces, polyq.By("PARCEL"))))
	}
}

func TestAnIndexFileHoldsOnlyTheRowsWanted(t *testing.T) {
	path := filepath.Join(t.TempDir(), "farms.polyq")
	require.NoError(t, farms(polyq.Where("name <> 'a'"), polyq.Select("name")).Write(t.Context(), path))
	assert.Equal(t, "name 0:b 1:c", table(t, open(t, path)))
}

func TestAttach(t *testing.T) {
	polyq.StreamEverything(t, 70)
	parcels, bands := open(t, parcelsFile), open(t, bandsFile)
	piecesOf := func(job *polyq.Layer, geometry bool) iter.Seq2[processor.Piece, error] {
		return func(yield func(processor.Piece, error) bool) {
			for f, err := range job.Features(t.Context()) {
				piece := processor.Piece{Pair: processor.Pair{Left: f.Int("left_id"), Right: f.Int("right_id")}}
				if geometry {
					piece.Geometry = f.Geometry
				}
				if !yield(piece, err) {
					return
				}
			}
		}
	}
	join, cut := polyq.Join(parcels, bands, polyq.Within), polyq.Overlay(parcels, bands, polyq.Intersection)
	assert.Equal(t, encoded(t, join), encoded(t, polyq.Attach(parcels, bands, piecesOf(join, false))))
	assert.Equal(t, encoded(t, cut), encoded(t, polyq.Attach(parcels, bands, piecesOf(cut, true))))

	for _, pairs := range [][]processor.Pair{{{Left: 400}}, {{Right: 163}}, {{Left: 99}, {Left: 1}}} {
		_, err := polyq.Attach(parcels, bands, func(yield func(processor.Piece, error) bool) {
			for _, pair := range pairs {
				if !yield(processor.Piece{Pair: pair}, nil) {
					return
				}
			}
		}).Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrArgument, pairs)
	}
}

func TestFeatureIDsSurviveAJobOnTwoLayers(t *testing.T) {
	wells := fromText(`{"type":"Feature","id":"well-7","properties":{"left_fid":1},"geometry":{"type":"Point","coordinates":[1,1]}}`)
	plots := fromText(`{"type":"Feature","id":12,"geometry":{"type":"Polygon","coordinates":[[[0,0],[3,0],[0,3],[0,0]]]}}`)
	assert.Equal(t, "left_id,right_id,left_fid,left_fid_2,right_fid 0:0,0,1,well-7,12", table(t, polyq.Join(wells, plots, polyq.Within)))
	assert.Equal(t, "left_id,right_id,right_fid 0:0,0,12 1:0,, 2:1,, 3:2,,", table(t, polyq.Overlay(farms(), plots, polyq.Identity, polyq.Select())))
}
