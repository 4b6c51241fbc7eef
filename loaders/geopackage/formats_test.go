package geopackage_test

// These tests go through every format.

import (
	"bytes"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf"
	_ "github.com/polyq/polyq/loaders/geoparquet"
)

// through writes one row in a format, and returns it as it is read back, and the file. The error is the writer's.
func through(t *testing.T, format loaders.Format, c column.Column, g column.Flat) (*column.Batch, []byte, error) {
	t.Helper()
	s := &column.Schema{Fields: []column.Field{c.Field}}
	b := &column.Batch{Len: 1, Columns: []column.Column{c}}
	b.Geometry.Append(g)
	var out bytes.Buffer
	w, err := loaders.NewBatchWriter(&out, s, "", loaders.As(format))
	require.NoError(t, err)
	require.NoError(t, w.WriteBatch(b))
	if err := w.Close(); err != nil {
		return nil, nil, err
	}
	f := loaders.OpenStream(bytes.NewReader(out.Bytes()), loaders.As(format))
	defer f.Close()
	header, err := f.Header(t.Context(), 0)
	require.NoError(t, err)
	return scan(t, f, header.All())[0], out.Bytes(), nil
}

func TestAnEmptyPointStaysAPoint(t *testing.T) {
	c := column.Column{Field: column.Field{Name: "v", Type: column.Int}, Ints: []int64{1}}
	for _, format := range []loaders.Format{loaders.GeoPackage, loaders.FlatGeobuf, loaders.GeoParquet, loaders.GeoJSON, loaders.CSV} {
		b, _, err := through(t, format, c, column.Flat{Parts: []column.Part{{Form: column.Point}}})
		require.NoError(t, err)
		assert.Equal(t, column.Point, b.Geometry.At(0).Form(), format)
		assert.Equal(t, orb.MultiPoint{}, b.Geometry.At(0).Orb(), format)
	}
}

func TestAValueIsWrittenWholeOrRefused(t *testing.T) {
	infinite := column.Column{Field: column.Field{Name: "v", Type: column.Float}, Floats: []float64{math.Inf(-1)}}
	long := column.Column{Field: column.Field{Name: "v", Type: column.Decimal, Precision: 18, Scale: 2}, Ints: []int64{123456789012345678}}
	latin := column.Column{Field: column.Field{Name: "v"}}
	latin.Text.Append("\xe9")
	for format, holds := range map[loaders.Format]string{
		loaders.GeoPackage: "float", loaders.FlatGeobuf: "float", loaders.GeoParquet: "float decimal",
		loaders.GeoJSON: "decimal", loaders.CSV: "decimal", loaders.Shapefile: "",
	} {
		for _, c := range []column.Column{infinite, long, latin} {
			b, file, err := through(t, format, c, column.Flat{})
			switch {
			case !strings.Contains(holds, c.Type.String()):
				require.ErrorContains(t, err, "row 0: field v: ", format)
			case format == loaders.GeoJSON || format == loaders.CSV:
				assert.Contains(t, string(file), "1234567890123456.78")
			default:
				require.NoError(t, err)
				assert.Equal(t, c.Floats, b.Columns[0].Floats, format)
				assert.Equal(t, c.Ints, b.Columns[0].Ints, format)
			}
		}
	}
}

func TestACopyKeepsWhatHeightsCountFrom(t *testing.T) {
	const site = `,VERTCS["Shaft",VDATUM["Collar"],PARAMETER["Direction",-1.0],UNIT["Foot",0.3048]]`
	utm := crs.Parse("EPSG:32633").WKT()
	for system, code := range map[string]int{"EPSG:7415": 7415, "EPSG:28992+5709": 7415, "EPSG:4937": 4937, "EPSG:32633+5773": 0, utm + site: 0} {
		want := crs.Parse(system)
		require.True(t, want.HasHeights(), system)
		for _, name := range []string{"a.gpkg", "a.fgb", "a.parquet", "a.shp", "a.csv", "a.geojson", "a.geojsonl"} {
			path := filepath.Join(t.TempDir(), name)
			_, err := loaders.Write(path, &loaders.Table{Schema: loaders.Schema{CRS: loaders.CRS(system)}, Geometries: []orb.Geometry{orb.Point{5, 52}}})
			require.NoError(t, err)
			back, err := loaders.Read(path)
			require.NoError(t, err)
			got := crs.Parse(string(back.CRS))
			assert.Equal(t, want.EPSG(), got.EPSG(), "%s in %s", system, name)
			assert.Equal(t, code, got.ExactEPSG(), "%s in %s", system, name)
			assert.True(t, crs.SameHeights(want, got), "%s in %s: %s", system, name, back.CRS)
		}
	}
}

func TestAKeyKeepsItsName(t *testing.T) {
	for _, c := range []struct{ key, fields, want string }{
		{"well_no", "id", "well_no"}, {"fid", "a", "id"}, {"", "ID", "feature_id"}, {"a", "a id feature_id", "feature_id_2"},
	} {
		s := &column.Schema{HasIDs: true, ID: column.Field{Name: c.key, Type: column.Int}}
		for name := range strings.FieldsSeq(c.fields) {
			s.Fields = append(s.Fields, column.Field{Name: name, Type: column.Int})
		}
		for _, format := range []loaders.Format{loaders.CSV, loaders.FlatGeobuf, loaders.GeoParquet} {
			var out bytes.Buffer
			w, err := loaders.NewBatchWriter(&out, s, "", loaders.As(format))
			require.NoError(t, err)
			require.NoError(t, w.Close())
			back, err := loaders.Decode(&out, loaders.As(format))
			require.NoError(t, err)
			assert.Equal(t, c.want, back.Fields[len(back.Fields)-1].Name, format)
		}
	}
}
