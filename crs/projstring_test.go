package crs_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/crs"
)

func TestPROJStringsAreTheSystemsOfTheirCodes(t *testing.T) {
	for text, code := range map[string]string{
		"+proj=longlat +datum=WGS84 +no_defs +type=crs": lonLat,
		"proj=utm zone=33 south datum=WGS84":            "EPSG:32733",
		"+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +x_0=0 +y_0=0 +k=1 +units=m +nadgrids=@null +wktext": webMercator,
		"+proj=stere +lat_0=-90 +lat_ts=-71 +datum=WGS84":                                                         antarctic,
		"+proj=stere +lat_0=90 +lat_ts=90 +k_0=0.994 +x_0=2e6 +y_0=2e6":                                           "EPSG:5041",
		`+proj=lcc +lat_0=40d10'N +lon_0=74W +lat_1=41d2' +lat_2=40d40'0" +x_0=300000 +datum=NAD83 +units=us-ft`:  "EPSG:2263",
		"+proj=nzmg +datum=nzgd49":                           "EPSG:27200",
		"+proj=laea +R_A +lat_0=45 +lon_0=-100 +datum=NAD27": "EPSG:9311",
		"+proj=vandg +R_A":                                   "ESRI:54029",
		"+proj=moll +lat_0=0":                                "ESRI:54009",
		"+proj=ortho +f=0 +lat_0=90 +datum=WGS84":            "ESRI:102035",
	} {
		s := crs.Parse(text)
		for _, form := range []string{text, s.WKT(), s.PROJJSON()} {
			assert.Equal(t, "same", verdict(crs.Parse(form), crs.Parse(code)), form)
		}
	}
}

func TestNoPartOfAPROJStringIsPassedOver(t *testing.T) {
	for text, want := range map[string]string{
		"+proj=utm +zone=33 +suoth":                      "the parameter +suoth",
		"+proj=utm +zone=33 +south=false":                "the parameter +south=false",
		"+proj=utm +zone=33 +lon_0=9":                    "the parameter +lon_0=9",
		"+proj=utm +zone=61":                             "no +zone",
		"+proj=utm +zone=33 +zone=34":                    "two values of +zone",
		"+proj=moll +lat_0=10":                           "the parameter +lat_0=10",
		"+proj=lcc +lat_ts=40 +lat_0=40":                 "the parameter +lat_ts=40",
		"+proj=lcc +lat_1=40":                            "neither +lat_0 nor +lat_2",
		"+proj=wintri":                                   "no +lat_1",
		"+proj=omerc +lat_0=50 +lon_0=12 +alpha=30":      "no +lonc",
		"+proj=tmerc +lon_0=1,5":                         "the parameter +lon_0=1,5",
		"+proj=tmerc +units=furlong":                     "the parameter +units=furlong",
		"+proj=tmerc +units=ft +to_meter=1":              "the parameter +to_meter=1",
		"+proj=tmerc +datum=NAD27 +ellps=GRS80":          "not that of its +datum",
		"+proj=tmerc +ellps=bessel +towgs84=1,2":         "the parameter +towgs84=1,2",
		"+proj=longlat +lon_wrap=180":                    "the parameter +lon_wrap=180",
		"+proj=stere +lat_0=40 +lat_ts=30":               "with the parameter standard_parallel_1",
		"+proj=geos +h=35785831":                         "the projection +proj=geos",
		"+proj=pipeline +step +proj=axisswap +order=2,1": "two values of +proj",
	} {
		_, err := crs.Parse(text).LonLat()
		assert.ErrorContains(t, err, want)
	}
}
