package polyq_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

func TestLinesShareTheirCrossings(t *testing.T) {
	road := fromText("WKT\n\"LINESTRING (0 5,10 5)\"\n")
	rivers := fromText("WKT\n\"LINESTRING (4 0,4 9,6 0)\"\n\"LINESTRING (7 5,9 5)\"\n\"LINESTRING (10 5,12 9)\"\n\"LINESTRING (-1 4,0 9)\"\n")
	measure := func(options ...polyq.Option) string {
		return table(t, polyq.Overlay(road, rivers, polyq.Intersection, append(options, polyq.Measure())...))
	}
	assert.Equal(t, 3, count(t, polyq.Overlay(road, rivers, polyq.Intersection)))
	assert.Equal(t, "left_id,right_id,length 0:0,0,0 1:0,1,2 2:0,2,0", measure())
	assert.Equal(t, "left_id,right_id,length 0:0,1,2", measure(polyq.Dimension(polyq.Lines)))
	assert.Equal(t, "left_id,right_id,points 0:0,0,2 1:0,2,1", measure(polyq.Dimension(polyq.Points)))
	assert.Equal(t, "left_id,right_id,area", measure(polyq.Dimension(polyq.Areas)))
	assert.Equal(t, "count,length 0:3,2", table(t, polyq.Summarize(road, rivers)))
	assert.Equal(t, "count,length 0:1,0 1:1,2 2:1,0 3:0,0", table(t, polyq.Summarize(rivers, road)))
}

func TestALineThatTouchesAPolygonSharesAPointOnlyIfAsked(t *testing.T) {
	path := fromText("WKT\n\"LINESTRING (-3 2,0 2)\"\n")
	assert.Zero(t, count(t, polyq.Overlay(path, farms(), polyq.Intersection)))
	assert.Equal(t, 1, count(t, polyq.Overlay(path, farms(), polyq.Intersection, polyq.Dimension(polyq.Points))))
}

func TestDimensionNeedsPairs(t *testing.T) {
	_, err := polyq.Overlay(farms(), hills(), polyq.Clip, polyq.Dimension(polyq.Lines)).Count(t.Context())
	require.ErrorIs(t, err, polyq.ErrArgument)
	_, err = polyq.Overlay(farms(), hills(), polyq.Union, polyq.Dimension(3)).Count(t.Context())
	require.ErrorIs(t, err, polyq.ErrArgument)
}

func TestSplitKeepsEveryRow(t *testing.T) {
	layer := fromText(`{"type":"FeatureCollection","features":[
{"type":"Feature","id":7,"properties":{"name":"far"},"geometry":{"type":"Point","coordinates":[90,90]}},
{"type":"Feature","id":8,"properties":{"name":"none"},"geometry":null},
{"type":"Feature","id":9,"properties":{"name":"path"},"geometry":{"type":"LineString","coordinates":[[0,1],[5,1]]}}]}`)
	assert.Equal(t, "left_id,name,left_fid 0:0,far,7 1:1,none,8 2:2,path,9 3:2,path,9", table(t, polyq.Split(layer, hills())))
	assert.Equal(t, 3, count(t, polyq.Split(layer, hills(), polyq.Where("height > 999"))))
}

func TestFacesAreMeasuredAsAreas(t *testing.T) {
	faces := polyq.Polygonize(fromText("WKT\n\"LINESTRING (0 0,2 0,2 2,0 0)\"\nPOINT (1 1)\n"))
	assert.Equal(t, "left_id,right_id,area 0:0,0,2", table(t, polyq.Overlay(faces, farms(), polyq.Intersection, polyq.Measure(), polyq.Select())))
	require.Len(t, faces.Warnings(), 1)
	assert.Contains(t, faces.Warnings()[0].String(), "a point encloses nothing, and is left out (row 1)")
}

func TestPolygonizeSaysWhyItFindsNothing(t *testing.T) {
	faces := polyq.Polygonize(fromText("WKT\n\"LINESTRING (0 0,2 0,2 2,0 0.1)\"\n"))
	assert.Zero(t, count(t, faces))
	require.Len(t, faces.Warnings(), 1)
	assert.Contains(t, faces.Warnings()[0].Message, "enclose nothing")
	_, err := polyq.Polygonize(fromText("WKT\nPOINT (1 1)\n")).Count(t.Context())
	require.ErrorContains(t, err, "has only points")
}
