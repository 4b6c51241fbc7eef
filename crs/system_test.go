package crs_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
)

const (
	wgs84Text = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`
	utmText   = `PROJCS["WGS 84 / UTM zone 33N",` + wgs84Text + `,PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",15],` +
		`PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],UNIT["metre",1],AUTHORITY["EPSG","32633"]]`
	localText = `GEOGCS["site",DATUM["site",SPHEROID["Bessel",6377397.155,299.1528128],TOWGS84[598.1,73.7,418.2,0.202,0.045,-2.455,6.7]],` +
		`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`
	arcInfoAlbers = "Projection ALBERS\r\nDatum NAD83\r\nUnits METERS\r\nXshift 0.0\r\nParameters\r\n29 30 0.0 /* 1st standard parallel\r\n" +
		"45 30 0.0\r\n-96 0 0.0\r\n23 0 0.0\r\n0.0 /* false easting (meters)\r\n0.0\r\n"
)

// edit replaces parts of a text, which are given in pairs of old and new.
func edit(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// projected returns WKT on WGS 84 with parameters such as `"false_easting",5`.
func projected(method string, parameters ...string) string {
	text := `PROJCS["unnamed",` + wgs84Text + `,PROJECTION["` + method + `"],`
	for _, p := range parameters {
		text += "PARAMETER[" + p + "],"
	}
	return text + `UNIT["metre",1]]`
}

func verdict(a, b crs.System) string {
	switch same, certain := crs.Compare(a, b); {
	case same:
		return "same"
	case certain:
		return "different"
	}
	return "uncertain"
}

// rows returns the lines of a table in testdata.
func rows(t *testing.T, name string) []string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	require.NotEmpty(t, lines)
	return lines
}

func TestCompare(t *testing.T) {
	foreign := projected("Wagner_IV", `"Central_Meridian",10`)
	swiss := crs.Parse("EPSG:4150").WKT()
	for want, pairs := range map[string][][2]string{
		"same": {
			{utmText, utm33}, {"\uFEFF" + edit(utmText, ",", " ,\n ", "]", " ] "), utm33},
			{edit(utmText, "UTM zone", `""UTM"" [zone]`), utm33},
			{edit(utmText, "central_meridian\",15", "central_meridian\",21"), "EPSG:32634"},
			{foreign, projected("Wagner IV", `"Longitude of natural origin",10`, `"False easting",0`)},
			{projected("Mercator", `"Standard_Parallel_1",0`), "EPSG:3395"},
			{projected("Stereographic_North_Pole", `"Standard_Parallel_1",81.114517868594`, `"False_Easting",2e6`, `"False_Northing",2e6`), "EPSG:5041"},
			{edit(projected("Mercator_1SP"), "unnamed", "Google Maps Global Mercator"), webMercator},
			{edit(projected("Mercator"), "298.257223563", "0", "WGS_1984", "sphere"), webMercator},
			{edit(crs.Parse("EPSG:2046").WKT(), "_South_Orientated", "", `factor",1`, `factor",-1`), "EPSG:2046"},
			{edit(crs.Parse("EPSG:4807").WKT(), "2.33722917", "2.5969213"), "EPSG:4807"},
			{edit(swiss, "D_CH1903+", "CH1903"), "EPSG:4150"},
			{localText, edit(localText, "site", "other")},
			{"Projection UTM\nZone 34\nDatum WGS84\nSpheroid WGS84\nUnits METERS\nZunits NO\nParameters\n", "EPSG:32634"},
			{"Projection UTM\nZone 34\nDatum WGS84\nYshift 10000000.0\nParameters\n", "EPSG:32734"},
			{"projection utm\nzone -34\ndatum wgs84\n", "EPSG:32734"},
			{"Projection GEOGRAPHIC\nDatum NAD27\nUnits DD\nParameters", "EPSG:4267"},
			{"Projection STATEPLANE\nFipszone 3104\nDatum NAD83\nUnits FEET\nParameters", "EPSG:2263"},
			{arcInfoAlbers, "EPSG:5070"},
			{`{"type":"CompoundCRS","components":[` + crs.Parse(utm33).PROJJSON() + `,{"type":"VerticalCRS"}]}`, utm33},
			{`{"id":{"authority":"EPSG","code":"32633"}}`, utm33},
		},
		"uncertain": {
			{"EPSG:4269", "EPSG:4152"}, {crs.Parse("EPSG:4269").WKT(), "EPSG:4152"}, {edit(wgs84Text, "WGS_1984", "mine"), lonLat},
			{foreign, projected("Wagner_IV", `"Central_Meridian",10`, `"Option",1`)},
			{"Projection STATEPLANE\nZone 4976\nDatum NAD83\n", "EPSG:2263"},
			{edit(utmText, "15", "x", "32633", "0"), utm33},
		},
		"different": {
			{edit(utmText, "central_meridian\",15", "central_meridian\",21"), utmText},
			{edit(utmText, `"metre",1`, `"foot",0.3048`), utm33},
			{edit(utmText, "6378137,298.257223563", "6378388,297"), utm33},
			{edit(utmText, `UNIT["metre",1]`, `UNIT["metre",1],AXIS["X",WEST],AXIS["Y",NORTH]`), utm33},
			{edit(utmText, "32633", "999999"), edit(utmText, "32633", "999999", "500000", "0")},
			{edit(crs.Parse(utm33).PROJJSON(), `"value":15`, `"value":21`), utm33},
			{edit(wgs84Text, `563]`, `563],TOWGS84[100,0,0]`, "WGS_1984", "mine"), lonLat},
			{"EPSG:2192", "EPSG:2154"}, {"EPSG:31467", "EPSG:31468"}, {"EPSG:4121", lonLat}, {"EPSG:4806", "EPSG:4265"},
			{"EPSG:4301", "EPSG:5132"}, {swiss, "EPSG:4149"}, {"EPSG:5513", "EPSG:5514"},
			{localText, edit(localText, "598.1", "498.1")},
			{foreign, edit(foreign, "Wagner_IV", "Wagner_V")}, {foreign, edit(foreign, ",10]", ",20]")}, {foreign, utm33},
			{projected("Stereographic", `"latitude_of_origin",52`), projected("Double_Stereographic", `"latitude_of_origin",52`)},
			{projected("Transverse_Mercator"), projected("Transverse_Mercator_South_Orientated")},
			{projected("Transverse_Mercator"), projected("Transverse_Mercator", `"false_easting",5`)},
			{edit(arcInfoAlbers, "-96 0", "-96 30"), "EPSG:5070"},
		},
	} {
		for _, pair := range pairs {
			a, b := crs.Parse(pair[0]), crs.Parse(pair[1])
			assert.Equal(t, want, verdict(a, b), pair)
			assert.Equal(t, want, verdict(b, a), pair)
		}
	}
}

func TestAnEditedSystemLosesItsCode(t *testing.T) {
	assert.Equal(t, 32633, crs.Parse(utmText).EPSG())
	for _, text := range []string{edit(utmText, "500000", "0"), edit(utmText, "WGS_1984", "ETRS_1989")} {
		assert.Zero(t, crs.Parse(text).EPSG())
		assert.Equal(t, text, crs.Parse(text).WKT())
	}
}

func TestEveryDialectIsItsOwnCode(t *testing.T) {
	for _, row := range rows(t, "definitions.txt") {
		code, text, _ := strings.Cut(row, " ")
		s := crs.Parse(text)
		assert.Equal(t, "same", verdict(s, crs.Parse(code)), row)
		assert.Equal(t, "different", verdict(s, crs.Parse(utm33)), row)
		assert.Equal(t, "same", verdict(s, crs.Parse(s.WKT())), s.WKT())
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	var systems []crs.System
	for _, text := range []string{localText, arcInfoAlbers, projected("Wagner_IV", `"Central_Meridian",10`), "EPSG:9311", "EPSG:8044"} {
		systems = append(systems, crs.Parse(text))
	}
	for code := 2000; code < 33000; code += 7 {
		if s := crs.Parse(fmt.Sprint("EPSG:", code)); s.Unit() != 0 {
			systems = append(systems, s)
		}
	}
	require.Greater(t, len(systems), 800)
	for _, s := range systems {
		assert.Equal(t, "same", verdict(s, crs.Parse(s.WKT())), s.WKT())
		assert.Equal(t, "same", verdict(s, crs.Parse(s.PROJJSON())), s.PROJJSON())
	}
	bound := crs.Parse(crs.Parse(localText).PROJJSON())
	assert.Contains(t, bound.WKT(), "TOWGS84[598.1,73.7,418.2,0.202,0.045,-2.455,6.7]")
}

func TestWKTIsOfVersion1(t *testing.T) {
	for _, row := range rows(t, "definitions.txt") {
		_, text, _ := strings.Cut(row, " ")
		assert.Regexp(t, `^(PROJCS|GEOGCS|COMPD_CS)\[`, crs.Parse(edit(text, ",ID[", ",REMARK[")).WKT())
	}
	polar := crs.Parse(projected("Stereographic_South_Pole", `"Standard_Parallel_1",-70`, `"Central_Meridian",100`))
	assert.Contains(t, crs.Parse(polar.PROJJSON()).WKT(), `PROJECTION["Polar_Stereographic"],PARAMETER["latitude_of_origin",-70]`)
}

func TestPROJJSONHasTheAxesOfEPSG(t *testing.T) {
	assert.Regexp(t, `"base_crs".*"north".*"east".*"conversion".*"east".*"north"`, crs.Parse(utm33).PROJJSON())
}

func TestPropertiesOfASystem(t *testing.T) {
	feet := crs.Parse("EPSG:2263")
	a, f := feet.Ellipsoid()
	assert.Equal(t, [2]float64{6378137, 1 / 298.257222101}, [2]float64{a, f})
	assert.InEpsilon(t, 1200./3937, feet.Unit(), 1e-14)
	assert.False(t, feet.Geographic())
	assert.InEpsilon(t, math.Pi/200, crs.Parse("EPSG:4807").Unit(), 1e-15)
	assert.Equal(t, "GCS_WGS_1984 (EPSG:4326)", crs.Parse("EPSG:4329").String())

	for _, unknown := range []crs.System{{}, crs.Parse("mine grid"), crs.Parse("EPSG:999999"), crs.Parse("EPSG:4978")} {
		assert.Zero(t, unknown.Unit())
		assert.Empty(t, unknown.WKT()+unknown.PROJJSON())
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{utmText, localText, arcInfoAlbers, crs.Parse(antarctic).PROJJSON(), crs.Parse(localText).PROJJSON()} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s := crs.Parse(text)
		if s.Unit() != 0 {
			assert.Equal(t, "same", verdict(s, s))
			assert.NotEmpty(t, s.WKT())
			assert.NotEmpty(t, s.PROJJSON())
		}
		_, _ = s.LonLat() // an error is fine, and a panic is not
	})
}

func TestHeightsInEveryDialect(t *testing.T) {
	rd := crs.Parse("EPSG:28992")
	for text, code := range map[string]int{
		"urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709":                                                              7415,
		rd.WKT() + `,VERTCS["NAP",VDATUM["Normaal_Amsterdams_Peil"],PARAMETER["Direction",1.0],UNIT["Meter",1.0]]`:    7415,
		`COMPD_CS["x",` + rd.WKT() + `,VERT_CS["y",VERT_DATUM["z",2005],UNIT["metre",1],AUTHORITY["EPSG","5709"]]]`:   7415,
		`COMPD_CS["x",` + rd.WKT() + `,VERT_CS["y",VERT_DATUM["z",2005],UNIT["ft",0.3048],AUTHORITY["EPSG","5709"]]]`: 0,
		`GEOGCS["ETRS_1989_3D",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],` +
			`UNIT["Degree",0.0174532925199433],LINUNIT["Meter",1.0]]`: 4937,
	} {
		s := crs.Parse(text)
		assert.Equal(t, code, s.ExactEPSG(), text)
		assert.True(t, s.HasHeights(), text)
		assert.False(t, crs.Parse(s.Horizontal().WKT()).HasHeights(), text)
		assert.Equal(t, "same", verdict(s, crs.Parse(s.Horizontal().WKT())), text)
	}
}

func TestRenamedSystemsKeepTheirOldNames(t *testing.T) {
	finland, korea := crs.Parse("EPSG:3067").WKT(), crs.Parse("EPSG:5186").WKT()
	require.Contains(t, finland, `DATUM["EUREF-FIN"`)
	require.Contains(t, korea, "KGD2002_Central_Belt_2010")
	for text, code := range map[string]int{
		finland: 3067,
		edit(finland, `DATUM["EUREF-FIN"`, `DATUM["D_ETRS_1989"`):                                               3067,
		edit(finland, `DATUM["EUREF-FIN"`, `DATUM["D_ETRS_1989"`, "EUREF-FIN_TM35FIN", "ETRS_1989_TM35FIN_N_E"): 5048,
		korea: 5186,
		edit(korea, "KGD2002_Central", "Korea_2000_Korea_Central", "D_Korea_Geodetic_Datum_2002", "D_Korea_2000"): 5186,
		edit(korea, "D_Korea_Geodetic_Datum_2002", "Geocentric_datum_of_Korea"):                                   5186,
		edit(crs.Parse("EPSG:4747").WKT(), "GR96", "Greenland_1996"):                                              4747,
		crs.Parse("EPSG:4150").WKT():                                          4150,
		edit(crs.Parse("EPSG:9518").WKT(), "EGM2008_height", "EGM2008_Geoid"): 9518,
	} {
		assert.Equal(t, code, crs.Parse(text).ExactEPSG(), text)
	}
	_, toKKJ := transform(t, edit(finland, `DATUM["EUREF-FIN"`, `DATUM["D_ETRS_1989"`), "EPSG:2393", orb.Point{4e5, 67e5})
	assert.Equal(t, 0.5, toKKJ.Accuracy)
	assert.Equal(t, "same", verdict(crs.Parse("EPSG:3067"), crs.Parse("EPSG:25835")))
}

func TestESRICodesSurviveEveryForm(t *testing.T) {
	for _, code := range []int{54009, 54042, 54052, 102003, 103734, 104903} {
		s := crs.Parse(fmt.Sprint("ESRI:", code))
		for _, form := range []string{s.WKT(), s.PROJJSON(), crs.Parse(s.PROJJSON()).WKT()} {
			authority, got := crs.Parse(form).ExactCode()
			assert.Equal(t, fmt.Sprint("ESRI", code), fmt.Sprint(authority, got), form)
		}
	}
	assert.Equal(t, 3857, crs.Parse("ESRI:102100").EPSG())
	assert.Equal(t, "ESRI:999999", crs.Parse("ESRI:999999").String())
	_, edited := crs.Parse(edit(crs.Parse("ESRI:54009").WKT(), `Meridian",0.0`, `Meridian",10`)).ExactCode()
	assert.Zero(t, edited)
}

// PROJ finds a method and its parameters by these names, and takes 0 for a parameter that it does not find.
func TestPROJJSONHasItsOwnNames(t *testing.T) {
	for method, name := range map[string]string{"Winkel_Tripel": "Winkel Tripel", "Winkel_II": "Winkel II", "Geostationary_Satellite": "Geostationary Satellite (Sweep Y)"} {
		text := crs.Parse(projected(method, `"central_meridian",10`, `"standard_parallel_1",50`)).PROJJSON()
		assert.Contains(t, text, `"method":{"name":"`+name+`"}`)
		assert.Contains(t, text, `"Longitude of natural origin","value":10`)
		assert.Contains(t, text, `"Latitude of 1st standard parallel","value":50`)
	}
}

// Without its code, PROJ would take the first for the projection of an ellipsoid, and the second for a UTM zone.
func TestAnAmbiguousPRJCarriesItsCode(t *testing.T) {
	for _, code := range []int{9311, 4037} {
		text := crs.Parse(fmt.Sprint("EPSG:", code)).WKT()
		assert.Contains(t, text, fmt.Sprintf(`AUTHORITY["EPSG",%d]`, code))
		assert.Equal(t, code, crs.Parse(text).EPSG())
	}
	assert.NotContains(t, crs.Parse("EPSG:32635").WKT(), "AUTHORITY")
}
