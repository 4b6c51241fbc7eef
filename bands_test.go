package polyq_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

const hill = `WKT,h
"LINESTRING Z (0 0 5,6 0 5,6 6 5,0 6 5,0 0 5)",450
"MULTILINESTRING Z ((1 1 7,5 1 7,5 5 7),(1 1 7,1 5 7,5 5 7))",500
`

func TestBandsTakeHeightsFromAFieldOrFromZ(t *testing.T) {
	assert.Equal(t, "h_min,h_max 0:450,500 1:500,", table(t, polyq.Bands(fromText(hill), polyq.HeightField("h"))))
	assert.Equal(t, "z_min,z_max 0:5,7 1:7,", table(t, polyq.Bands(fromText(hill))))

	withText := fromText(hill + "\"LINESTRING (2 2,3 3)\",shore\n")
	sheet := fromText("WKT,h\n\"POLYGON ((-1 -1,7 -1,7 7,-1 7,-1 -1))\",shore\n")
	chosen := polyq.Bands(withText, polyq.HeightField("h"), polyq.Where("h <> 'shore'"), polyq.Extent(sheet))
	assert.Equal(t, "h_min,h_max 0:,450 1:450,500 2:500,", table(t, chosen))
}

func TestBandsRefuseWhatHasNoHeight(t *testing.T) {
	byField := []polyq.Option{polyq.HeightField("h")}
	for want, c := range map[string]struct {
		text    string
		options []polyq.Option
	}{
		"row 2: the height h is null":            {hill + "\"LINESTRING (2 2,3 3)\",\n", byField},
		`row 2: the height h is "high"`:          {hill + "\"LINESTRING (2 2,3 3)\",high\n", byField},
		"row 2: the line has no Z":               {hill + "\"LINESTRING (2 2,3 3)\",1\n", nil},
		"row 2: the line's Z varies from 8 to 9": {hill + "\"LINESTRING Z (2 2 8,3 3 9)\",1\n", nil},
		"elev":                                   {hill, []polyq.Option{polyq.HeightField("elev")}},
		"has no lines":                           {"WKT,h\nPOINT (1 1),5\n", byField},
		"hull has no area":                       {"WKT,h\n\"LINESTRING (2 2,3 3)\",5\n", byField},
		"has no polygons":                        {hill, []polyq.Option{polyq.Extent(fromText(hill))}},
	} {
		_, err := polyq.Bands(fromText(c.text), c.options...).Count(t.Context())
		assert.ErrorContains(t, err, want)
	}
	_, err := polyq.Bands(fromText(hill), polyq.Extent(nil)).Count(t.Context())
	assert.ErrorIs(t, err, polyq.ErrArgument)
}

func TestTheAdviceForANullHeightWorks(t *testing.T) {
	const advice = `"height (m)" IS NOT NULL`
	lines := fromText(strings.Replace(hill, ",h", ",height (m)", 1) + "\"LINESTRING (2 2,3 3)\",\n")
	_, err := polyq.Bands(lines, polyq.HeightField("height (m)")).Count(t.Context())
	require.ErrorContains(t, err, strconv.Quote(advice))
	assert.Equal(t, 2, count(t, polyq.Bands(lines, polyq.HeightField("height (m)"), polyq.Where(advice))))
}

func TestTheAdviceForAnExtentInAnotherSystemWorks(t *testing.T) {
	lines := fromText(hill, polyq.AssumeCRS("EPSG:32633"))
	sheet := polyq.Extent(fromText("WKT\n\"POLYGON ((-1 -1,7 -1,7 7,-1 7,-1 -1))\"\n", polyq.AssumeCRS("EPSG:32634")))
	_, err := polyq.Bands(lines, sheet).Count(t.Context())
	require.ErrorIs(t, err, polyq.ErrCRSMismatch)
	assert.Equal(t, 3, count(t, polyq.Bands(lines, sheet, polyq.IgnoreCRS())))
}

func TestBandsWarnOfUndecidedGround(t *testing.T) {
	const ring = "WKT,h\n\"LINESTRING (0 0,1 0,1 1,0 1,0 0)\",5\n"
	for area, system := range map[string]polyq.Option{"1 m²": polyq.AssumeCRS("EPSG:32633"), `12308\d{6} m²`: polyq.AssumeCRS("EPSG:4326")} {
		bands := polyq.Bands(fromText(ring, system), polyq.HeightField("h"))
		assert.Equal(t, "h_min,h_max 0:,", table(t, bands))
		require.Len(t, bands.Warnings(), 1)
		assert.Regexp(t, "area of "+area+" undecided.* at [01],[01]$", bands.Warnings()[0].Message)
	}
}

func TestBandsOfARealSheetAgreeWithGDAL(t *testing.T) {
	bands := polyq.Bands(open(t, testenv.Shared(t, "data", "contours.shp")), polyq.HeightField("ELEV"))
	pieces := polyq.Overlay(bands, open(t, testenv.Shared(t, "data", "bands.shp")), polyq.Intersection, polyq.Measure())
	schema, err := pieces.Schema(t.Context())
	require.NoError(t, err)
	ours, theirs := schema.Fields[len(schema.Fields)-4].Name, schema.Fields[len(schema.Fields)-2].Name
	right, all := 0.0, 0.0
	for piece, err := range pieces.Features(t.Context()) {
		require.NoError(t, err)
		all += piece.Float("area")
		if floor := piece.Float(theirs); piece.Value(ours) == floor || piece.Value(ours) == nil && floor < 50 {
			right += piece.Float("area")
		}
	}
	t.Log(right / all)
	assert.Greater(t, right/all, 0.999)
	assert.Empty(t, bands.Warnings())
}

// The squares are 4° and 2° wide, and the meridian is off their centre.
func TestASheetAcrossTheMeridianIsOne(t *testing.T) {
	degrees := polyq.AssumeCRS("EPSG:4326")
	for _, edge := range []float64{180, 360} {
		square := func(r float64) string {
			return fmt.Sprintf("(%[1]v -%[3]v,%[2]v -%[3]v,%[2]v %[3]v,%[1]v %[3]v,%[1]v -%[3]v)", edge+0.5-r, edge+0.5+r-360, r)
		}
		lines := fromText(fmt.Sprintf("WKT,h\n\"LINESTRING %s\",450\n\"LINESTRING %s\",500\n", square(2), square(1)), degrees)
		rings := fromText(fmt.Sprintf("WKT,h\n\"POLYGON (%s)\",450\n\"POLYGON (%s)\",500\n", square(2), square(1)), degrees)
		sheet := fromText(fmt.Sprintf("WKT\n\"POLYGON (%s)\"\n", square(2)), degrees)
		for name, layer := range map[string]*polyq.Layer{
			"hull":   polyq.Bands(lines, polyq.HeightField("h")),
			"extent": polyq.Bands(lines, polyq.HeightField("h"), polyq.Extent(sheet)),
			"rings":  polyq.Bands(rings, polyq.HeightField("h")),
			"faces":  polyq.Polygonize(lines),
		} {
			var areas []float64
			for f, err := range layer.Features(t.Context()) {
				require.NoError(t, err)
				box, area := f.Geometry.Bound(), planar.Area(f.Geometry)
				assert.True(t, box.Right() == edge || box.Left() == edge-360, "%s: %v", name, box)
				if name != "faces" {
					assert.Equal(t, area > 4, f.Float("h_min") == 450, name)
				}
				areas = append(areas, area)
			}
			assert.ElementsMatch(t, []float64{1, 3, 5, 7}, areas, name)
			assert.Empty(t, layer.Warnings(), name)
		}
		assert.Equal(t, 5, count(t, polyq.Polygonize(lines, polyq.Planar())), "as they stand, the squares are two long boxes that cross")
	}
}
