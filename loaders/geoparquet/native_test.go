package geoparquet

import (
	"testing"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/loaders/internal/driver"
)

func TestANativeBoxAcrossTheAntimeridian(t *testing.T) {
	group := format.RowGroup{Columns: make([]format.ColumnChunk, 1)}
	group.Columns[0].MetaData.GeospatialStatistics.BBox = format.BoundingBox{XMin: 170, XMax: -170, YMin: 0, YMax: 1}
	f := &file{geometry: new(node)}
	for point, meets := range map[orb.Point]bool{{175, 1}: true, {-175, 0}: true, {0, 0}: false, {175, 2}: false} {
		assert.Equal(t, meets, f.mayMeet(&group, driver.Request{Windows: []orb.Bound{point.Bound()}}), point)
	}
	assert.Nil(t, nativeExtent(&format.FileMetaData{RowGroups: []format.RowGroup{group}}, f.geometry))
}
