package crs_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
)

// metresApart takes a degree of longitude at its greatest.
func metresApart(s crs.System, p, q orb.Point) float64 {
	metres := planar.Distance(p, q) * s.Unit()
	if s.Geographic() {
		metres *= authalicEarth
	}
	return metres
}

func transform(t *testing.T, from, to string, p orb.Point) (orb.Point, *crs.Transformation) {
	t.Helper()
	transformation, err := crs.NewTransformation(crs.Parse(from), crs.Parse(to), p.Bound())
	require.NoError(t, err)
	image, err := transformation.Point(p)
	require.NoError(t, err)
	return image, transformation
}

func TestPointsAgreeWithPROJ(t *testing.T) {
	for _, row := range rows(t, "points.txt") {
		var from, to string
		var p, want orb.Point
		_, err := fmt.Sscan(row, &from, &to, &p[0], &p[1], &want[0], &want[1])
		require.NoError(t, err)
		got, _ := transform(t, from, to, p)
		assert.Less(t, metresApart(crs.Parse(to), got, want), 0.001, row)
		if !crs.Parse(to).Geographic() {
			back, _ := transform(t, to, from, want)
			assert.Less(t, metresApart(crs.Parse(from), back, p), 0.001, row)
		}
	}
}

func TestLonLatIsInDegreesFromGreenwich(t *testing.T) {
	for system, c := range map[string][2]orb.Point{
		"EPSG:27572": {{600_000, 2_200_000}, {2.33722917, 46.8}}, // the origin, at 52 grads on the meridian of Paris
		"EPSG:4807":  {{0, 52}, {2.33722917, 46.8}},
		lonLat:       {{190, 10}, {190, 10}},
		pacific:      {{6378137 * math.Pi / 2, 0}, {-120, 0}},
	} {
		f, err := crs.Parse(system).LonLat()
		require.NoError(t, err)
		got, err := f(c[0])
		require.NoError(t, err)
		assert.InDeltaSlice(t, c[1][:], got[:], 1e-9, system)
	}
}

func TestPointsOutsideTheDomain(t *testing.T) {
	for _, c := range []struct {
		from, to string
		p        orb.Point
	}{
		{lonLat, utm33, orb.Point{105, 0}}, {lonLat, utm33, orb.Point{90, 5}}, {lonLat, utm33, orb.Point{15, 91}},
		{lonLat, utm33, orb.Point{500_000, 0}}, {lonLat, utm33, orb.Point{math.NaN(), 0}}, {lonLat, "EPSG:4258", orb.Point{0, 100}},
		{lonLat, webMercator, orb.Point{0, 90}}, {lonLat, antarctic, orb.Point{0, 90}}, {lonLat, northEqual, orb.Point{0, -90}},
		{lonLat, "EPSG:2154", orb.Point{0, -90}}, {utm33, lonLat, orb.Point{3e7, 0}}, {utm33, lonLat, orb.Point{0, 3e7}},
		{northEqual, lonLat, orb.Point{2e7, 0}}, {"EPSG:2154", lonLat, orb.Point{7e5, 2e7}}, {alaskaAlbers, lonLat, orb.Point{0, -3e7}},
		{webMercator, lonLat, orb.Point{1e9, 0}},
	} {
		_, err := pointFunc(t, c.from, c.to)(c.p)
		assert.ErrorContains(t, err, "is outside the domain of", c)
	}
}

func TestRefusals(t *testing.T) {
	for system, want := range map[string]string{
		"EPSG:22300": "its projection, Tunisia Mining Grid, is not supported",
		"mine grid":  `the coordinate system "mine grid" is not understood`,
		"EPSG:4903":  "no datum shift is known from WGS 84 to Madrid 1870 (Madrid)",
		"EPSG:4608":  "needs a grid",
		"EPSG:32600": "Zoned Grid System, is not supported",

		edit(localText, ",TOWGS84", ",REMARK"): "no datum shift is known from WGS 84 to site",
		projected("Wagner_IV"):                 "its projection, Wagner_IV, is not supported",
		projected("Albers"):                    "its parameters define no projection",
		projected("Mercator_Auxiliary_Sphere", `"Auxiliary_Sphere_Type",2`): "with the parameter Auxiliary_Sphere_Type",
	} {
		_, err := crs.NewTransformation(crs.Parse(lonLat), crs.Parse(system), orb.Bound{})
		assert.ErrorContains(t, err, want)
	}
}

func TestShiftsStateTheirAccuracy(t *testing.T) {
	for _, c := range []struct {
		from     string
		p        orb.Point
		accuracy float64
		warning  string
	}{
		{utm33, orb.Point{5e5, 5e6}, 0, ""},
		{"EPSG:4258", orb.Point{10, 50}, 1, ""},
		{"EPSG:4277", orb.Point{-1, 52}, 2, "(EPSG:1314) has a stated accuracy of 2 m, and stands in for a better one that needs a grid"},
		{"EPSG:4230", orb.Point{-8, 39}, 1, ""},
		{"EPSG:4230", orb.Point{34, 31}, 10, "10 m"},
		{"EPSG:4289", orb.Point{9, 53}, 1, "is not meant for the whole area"},
		{"EPSG:4490", orb.Point{110, 30}, math.Inf(1), "no datum shift is known from China Geodetic Coordinate System 2000 to WGS 84; none is applied"},
	} {
		_, transformation := transform(t, c.from, lonLat, c.p)
		assert.Equal(t, c.accuracy, transformation.Accuracy, c)
		assert.Contains(t, transformation.Warning, c.warning, c)
		assert.Equal(t, c.warning == "", transformation.Warning == "", transformation.Warning)
	}
}

// The values are those of DHDN to WGS 84 (2), so the result is that of EPSG's shift, which is checked against PROJ.
func TestOwnShift(t *testing.T) {
	p := orb.Point{9, 50}
	want, _ := transform(t, "EPSG:4314", lonLat, p)
	iso := `BOUNDCRS[SOURCECRS[GEOGCRS["site",DATUM["site",ELLIPSOID["Bessel",6377397.155,299.1528128]],CS[ellipsoidal,2],` +
		`ANGLEUNIT["degree",0.0174532925199433]]],TARGETCRS[` + wgs84Text + `],ABRIDGEDTRANSFORMATION["",METHOD["Coordinate Frame rotation"],` +
		`PARAMETER["X-axis translation",598.1],PARAMETER["Y-axis translation",73.7],PARAMETER["Z-axis translation",418.2],` +
		`PARAMETER["X-axis rotation",-0.202],PARAMETER["Y-axis rotation",-0.045],PARAMETER["Z-axis rotation",2.455],` +
		`PARAMETER["Scale difference",1.0000067]]]`
	named := edit(localText, `DATUM["site"`, `DATUM["Amersfoort"`) // its own shift outranks EPSG's
	for _, text := range []string{localText, iso, named, crs.Parse(localText).PROJJSON()} {
		got, _ := transform(t, text, lonLat, p)
		assert.InDeltaSlice(t, want[:], got[:], 1e-10, text)
		back, _ := transform(t, lonLat, text, got)
		assert.InDeltaSlice(t, p[:], back[:], 2e-8, text)
	}
}

func TestAShiftIsRefusedFarOutsideItsArea(t *testing.T) {
	denmark := orb.Point{10, 56}
	for _, c := range []struct {
		from      string
		chosen, p orb.Point
		refused   bool
	}{
		{"EPSG:4289", orb.Point{100, 0}, orb.Point{100, 0}, true},
		{"EPSG:4277", orb.Point{-1, 52}, orb.Point{-10, 52}, false},     // Ireland, beside Britain
		{"EPSG:4230", denmark, orb.Point{33, 39}, false},                // Turkey's own shift agrees
		{"EPSG:4230", denmark, orb.Point{-70, 40}, true},                // it has none
		{"EPSG:4267", orb.Point{-100, 40}, orb.Point{175, 52.5}, true},  // that of the Aleutians is far from it
		{"EPSG:4269", orb.Point{-100, 40}, orb.Point{144.8, 13}, false}, // NAD83 is close to WGS 84 everywhere
	} {
		for _, pair := range [][2]string{{c.from, lonLat}, {lonLat, c.from}} {
			transformation, err := crs.NewTransformation(crs.Parse(pair[0]), crs.Parse(pair[1]), c.chosen.Bound())
			require.NoError(t, err)
			if _, err = transformation.Point(c.p); c.refused {
				assert.ErrorContains(t, err, "far outside the area of the datum shift", c)
			} else {
				assert.NoError(t, err, c)
			}
		}
	}
}

func TestAMapOfTheWorldGetsTheShiftOfItsTarget(t *testing.T) {
	from, turkey := crs.Parse(lonLat), crs.Parse("EPSG:2320")
	transformation, err := crs.NewTransformation(from, turkey, box(-180, -85, 180, 84).Bound())
	require.NoError(t, err)
	got, err := transformation.Point(orb.Point{30, 39})
	require.NoError(t, err)
	want, _ := transform(t, lonLat, "EPSG:2320", orb.Point{30, 39})
	assert.Equal(t, want, got)
}

func TestSwappedAxesAreNamed(t *testing.T) {
	for _, to := range []string{webMercator, "EPSG:4258"} {
		_, err := pointFunc(t, lonLat, to)(orb.Point{35.7, 139.7})
		assert.ErrorContains(t, err, "the axes may be swapped")
	}
}

// GDAL gives the same.
func TestAShiftOfZerosYieldsToEPSGs(t *testing.T) {
	gda94 := edit(crs.Parse("EPSG:28355").WKT(), "298.257222101]", "298.257222101],TOWGS84[0,0,0,0,0,0,0]")
	got, _ := transform(t, gda94, "EPSG:7855", orb.Point{320000, 5810000})
	assert.InDeltaSlice(t, []float64{320000.490, 5810001.472}, got[:], 0.01)
	assert.Equal(t, 28355, crs.Parse(gda94).ExactEPSG())

	ed50 := edit(crs.Parse("EPSG:4230").WKT(), "297.0]", "297.0],TOWGS84[0,0,0]")
	got, _ = transform(t, ed50, lonLat, orb.Point{10, 56})
	want, _ := transform(t, "EPSG:4230", lonLat, orb.Point{10, 56})
	assert.Equal(t, want, got)
}

func TestTheCentralParallelIsTheLatitudeOfOrigin(t *testing.T) {
	albers := projected("Albers", `"False_Easting",1.5e6`, `"False_Northing",6e6`, `"Central_Meridian",-100`,
		`"Standard_Parallel_1",27.5`, `"Standard_Parallel_2",35`, `"Central_Parallel",18`)
	got, _ := transform(t, albers, lonLat, orb.Point{1.5e6, 6e6})
	assert.InDeltaSlice(t, []float64{-100, 18}, got[:], 1e-9)
}

func TestNoPartOfADefinitionIsPassedOver(t *testing.T) {
	for text, want := range map[string]string{
		projected("Transverse_Mercator", `"Longitude_Of_Bearing",5`):                         "Longitude_Of_Bearing",
		projected("Transverse_Mercator", `"central_meridian",5`, `"longitude_of_center",6`):  "longitude_of_center",
		projected("Polar_Stereographic", `"standard_parallel_1",70`, `"central_parallel",6`): "central_parallel",
		`FITTED_CS["site",PARAM_MT["Affine",PARAMETER["elt_0_2",100]],` + utmText + `]`:      "FITTED_CS",
		edit(utmText, `AUTHORITY`, `EXTENSION["PROJ4","+proj=utm +zone=34"],AUTHORITY`):      "+zone=34",
		edit(wgs84Text, `563]`, `563],-87,-98,-121`):                                         "not in a TOWGS84",
		edit(crs.Parse(localText).PROJJSON(), "Scale difference", "Rate of change"):          "the datum shift Position Vector",
		edit(arcInfoAlbers, "Xshift 0.0", "Quadrant SW"):                                     "quadrant",
	} {
		_, err := crs.NewTransformation(crs.Parse(text), crs.Parse(webMercator), orb.Bound{})
		assert.ErrorContains(t, err, want)
	}
}

func TestAnOwnGridIsPassedOnAndNamed(t *testing.T) {
	text := edit(crs.Parse("EPSG:4230").WKT(), "297.0]", `297.0],EXTENSION["PROJ4_GRIDS","mine.gsb"]`)
	copied := crs.Parse(crs.Parse(text).PROJJSON()).WKT()
	_, transformation := transform(t, copied, lonLat, orb.Point{10, 56})
	assert.Contains(t, transformation.Warning, "own grid, mine.gsb")
}

func BenchmarkPoint(b *testing.B) {
	for _, to := range []string{utm33, "EPSG:3034", "EPSG:3035", webMercator, "EPSG:31468", "EPSG:8857", "ESRI:54009", "EPSG:27704"} {
		f := pointFunc(b, lonLat, to)
		b.Run(to, func(b *testing.B) {
			for b.Loop() {
				if _, err := f(orb.Point{12, 48}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAShiftThatDoesNotDependOnTheExtentIsTheSameEverywhere(t *testing.T) {
	wgs84 := crs.Parse(lonLat)
	assert.False(t, crs.DependsOnExtent(wgs84, crs.Parse(webMercator)), "one datum")
	assert.False(t, crs.DependsOnExtent(crs.Parse("EPSG:2100"), wgs84), "Greece has one shift")
	assert.True(t, crs.DependsOnExtent(crs.Parse("EPSG:4230"), wgs84), "ED50 has one for each country")
	for code := 4120; code < 4326; code += 3 {
		from := crs.Parse(fmt.Sprint("EPSG:", code))
		anywhere, err := crs.NewTransformation(from, wgs84, orb.Bound{})
		if err != nil || crs.DependsOnExtent(from, wgs84) {
			continue
		}
		for cell := range 6 * 3 {
			centre := orb.Point{float64(cell%6*60 - 150), float64(cell/6*50 - 50)}
			here, err := crs.NewTransformation(from, wgs84, centre.Bound().Pad(25))
			require.NoError(t, err)
			want, _ := anywhere.Point(centre)
			got, _ := here.Point(centre)
			require.Equal(t, want, got, "EPSG:%d at %v", code, centre)
		}
	}
}
