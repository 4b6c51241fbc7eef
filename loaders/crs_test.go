package loaders_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/loaders"
)

const (
	esriWGS84  = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	ogcWGS84   = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.017453292519943295]]`
	esriUTM    = `PROJCS["WGS_1984_UTM_Zone_33S",` + esriWGS84 + `,PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",10000000.0],PARAMETER["Central_Meridian",15.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`
	esriAlbers = `PROJCS["Plains",` + esriWGS84 + `,PROJECTION["Albers"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-100.0],PARAMETER["Standard_Parallel_1",35.0],PARAMETER["Standard_Parallel_2",45.0],PARAMETER["Latitude_Of_Origin",30.0],UNIT["Foot_US",0.3048006096012192]]`
	ogcAlbers  = `PROJCS["unnamed",` + ogcWGS84 + `,PROJECTION["Albers_Conic_Equal_Area"],PARAMETER["standard_parallel_1",45],PARAMETER["standard_parallel_2",35],PARAMETER["latitude_of_center",30],PARAMETER["longitude_of_center",-100],UNIT["US survey foot",0.304800609601219]]`
	isoWGS84   = `GEODCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],CS[ellipsoidal,2],ANGLEUNIT["degree",0.0174532925199433]]`
	inGrads    = `PROJCS["Plains",GEOGCS["",DATUM["WGS_1984",SPHEROID["",6378137,298.257223563]],UNIT["Grad",0.01570796326794897]],PROJECTION["Albers"],PARAMETER["Central_Meridian",-111.11111111],PARAMETER["Standard_Parallel_1",38.88888889],PARAMETER["Standard_Parallel_2",50],PARAMETER["Latitude_Of_Origin",33.33333333],UNIT["Foot_US",0.3048006096012192]]`
)

func TestCommonCRS(t *testing.T) {
	changed := func(wkt, old, replacement string) loaders.CRS {
		return loaders.CRS(strings.Replace(wkt, old, replacement, 1))
	}
	for verdict, pairs := range map[string][][2]loaders.CRS{
		"same": {
			{"", ""}, {"", loaders.AssumedWGS84}, {loaders.AssumedWGS84, esriWGS84}, {esriWGS84, ogcWGS84},
			{"urn:ogc:def:crs:OGC:1.3:CRS84", "epsg:4326"}, {esriUTM, "urn:ogc:def:crs:EPSG::32733"}, {esriAlbers, ogcAlbers},
			{"http://www.opengis.net/def/crs/EPSG/0/3857", "EPSG:900913"}, {"EPSG:999999", "urn:ogc:def:crs:EPSG:6.6:999999"},
			{isoWGS84, esriWGS84}, {inGrads, esriAlbers}, {esriAlbers, changed(esriAlbers, "-100.0", "260.0")},
			{"EPSG:7415", "EPSG:28992"}, {"EPSG:4979", esriWGS84}, {"EPSG:32733+5773", esriUTM},
			{"urn:ogc:def:crs,crs:EPSG::32733,crs:EPSG::5773", esriUTM},
		},
		"unknown": {
			{"", esriUTM}, {loaders.AssumedWGS84, "EPSG:4269"}, {"EPSG:4326", "EPSG:4269"}, {"EPSG:25833", "EPSG:32633"},
		},
		"different": {
			{loaders.AssumedWGS84, esriUTM}, {"mine grid", esriUTM}, {`LOCAL_CS["site"]`, esriUTM},
			{changed(isoWGS84, "ellipsoidal,2", "Cartesian,3"), esriWGS84},
			{esriWGS84, esriUTM}, {esriUTM, "EPSG:32734"}, {esriUTM, "EPSG:32633"}, {"EPSG:4326", "EPSG:4267"},
			{"EPSG:3857", "EPSG:3395"}, {esriUTM, esriAlbers}, {esriAlbers, changed(ogcAlbers, "0.304800609601219", "0.3048")},
			{"EPSG:4230", "EPSG:4265"}, {"EPSG:7415", esriUTM}, {isoWGS84, esriUTM},
			{esriAlbers, changed(esriAlbers, "Albers", "Novel")},
		},
	} {
		for _, pair := range pairs {
			for _, p := range [][2]loaders.CRS{pair, {pair[1], pair[0]}} {
				_, warnings, err := loaders.CommonCRS("a", p[0], "b", p[1])
				assert.Equal(t, verdict == "different", err != nil, p)
				assert.Equal(t, verdict == "unknown", len(warnings) > 0, p)
			}
		}
	}
	for _, vague := range []loaders.CRS{"", loaders.AssumedWGS84} {
		common, _, _ := loaders.CommonCRS("a", vague, "b", esriUTM)
		assert.Equal(t, loaders.CRS(esriUTM), common)
	}
}

func TestMismatchNamesBoth(t *testing.T) {
	_, _, err := loaders.CommonCRS("a.shp", esriUTM, "my land.shp", esriWGS84)
	assert.ErrorIs(t, err, loaders.ErrCRSMismatch)
	assert.EqualError(t, err, "the coordinate systems differ: a.shp is in WGS_1984_UTM_Zone_33S (EPSG:32733) and my land.shp is in "+
		"GCS_WGS_1984 (EPSG:4326)")
}

func TestCRSOfFiles(t *testing.T) {
	f := files{
		"near.geojson": onePoint, "far.geojson": `{"type":"Point","coordinates":[500000,2]}`,
		"named.geojson": `{"type":"Point","crs":{"type":"name","properties":{"name":"EPSG:3067"}},"coordinates":[1,2]}`,
		"lonlat.csv":    "lon,lat\n1,2", "xy.csv": "x,y\n1,2", "srid.csv": "geom\nSRID=3067;POINT(1 2)",
		"a.shp": shpFile(), "a.PRJ": esriUTM + "\r\n", "a.csv": "x,y\n0,0",
	}
	for name, want := range map[string]loaders.CRS{
		"near.geojson": loaders.AssumedWGS84, "far.geojson": "", "named.geojson": "EPSG:3067",
		"lonlat.csv": loaders.AssumedWGS84, "xy.csv": "", "srid.csv": "EPSG:3067", "a.shp": esriUTM, "a.csv": esriUTM,
	} {
		got := f.mustRead(t, name).CRS
		assert.Equal(t, want, got, name)
		assert.Equal(t, want == loaders.AssumedWGS84, got.Degrees(), name)
	}
	assert.True(t, loaders.CRS("EPSG:4269").Degrees())
	assert.Zero(t, loaders.CRS(strings.Replace(esriUTM, "15.0", "16.0", 1)).EPSG(), "a name alone does not make a code")
	assert.NotContains(t, encode(t, &loaders.Table{Schema: loaders.Schema{CRS: esriWGS84}}), "crs")
}

func TestNoSystemClaimsHeightsThatItLacks(t *testing.T) {
	for _, c := range [][3]loaders.CRS{
		{"EPSG:4326", "EPSG:7415", "EPSG:28992"},
		{"EPSG:4326+5773", "EPSG:7415", "EPSG:28992"},
		{"EPSG:7415", "EPSG:9286", "EPSG:9286"}, // both count from NAP
		{"EPSG:4979", "EPSG:4937", "EPSG:4258"},
	} {
		assert.Equal(t, c[2], c[1].WithHeightsOf(c[0]), c)
	}
	for right, want := range map[loaders.CRS]loaders.CRS{"EPSG:28992": "EPSG:7415", "EPSG:28992+5773": "EPSG:28992"} {
		common, _, err := loaders.CommonCRS("a", "EPSG:7415", "b", right)
		assert.NoError(t, err)
		assert.Equal(t, want, common)
	}
}
