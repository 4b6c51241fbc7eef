package crs_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
)

const (
	dhdn   = "EPSG:4314"
	etrs89 = "EPSG:4258"
)

// slope is a shift in seconds, east and north, that bilinear interpolation gives exactly.
func slope(p orb.Point) orb.Point { return orb.Point{-4 + (p[0]-8)*(p[1]-49)/4, -3 - (p[1]-49)/2} }

// ntv2 returns a grid from a datum on Bessel's ellipsoid to ETRS89, over 8 to 12°E and 49 to 52°N. Its sub-grid, over 9 to
// 10°E and 50 to 51°N, shifts by a second more to the east.
func ntv2(order binary.AppendByteOrder, datum string) (file []byte) {
	text := func(key, value string) { file = fmt.Appendf(file, "%-8s%-8s", key, value) }
	integer := func(key string, value int) {
		file = append(order.AppendUint32(fmt.Appendf(file, "%-8s", key), uint32(value)), 0, 0, 0, 0)
	}
	number := func(key string, value float64) {
		file = order.AppendUint64(fmt.Appendf(file, "%-8s", key), math.Float64bits(value))
	}
	integer("NUM_OREC", 11)
	integer("NUM_SREC", 11)
	integer("NUM_FILE", 2)
	text("GS_TYPE", "SECONDS")
	text("VERSION", "NTv2.0")
	text("SYSTEM_F", datum)
	text("SYSTEM_T", "ETRS89")
	number("MAJOR_F", 6377397.155)
	number("MINOR_F", 6356078.963)
	number("MAJOR_T", 6378137)
	number("MINOR_T", 6356752.314)
	part := func(name, parent string, west, south, east, north, step, more float64) {
		text("SUB_NAME", name)
		text("PARENT", parent)
		text("CREATED", "")
		text("UPDATED", "")
		number("S_LAT", 3600*south)
		number("N_LAT", 3600*north)
		number("E_LONG", -3600*east)
		number("W_LONG", -3600*west)
		number("LAT_INC", 3600*step)
		number("LONG_INC", 3600*step)
		integer("GS_COUNT", int(((east-west)/step+1)*((north-south)/step+1)))
		for lat := south; lat <= north; lat += step {
			for lon := east; lon >= west; lon -= step {
				shift := slope(orb.Point{lon, lat})
				for _, value := range []float64{shift[1], -shift[0] - more, 0, 0} {
					file = order.AppendUint32(file, math.Float32bits(float32(value)))
				}
			}
		}
	}
	part("ALL", "NONE", 8, 49, 12, 52, 1, 0)
	part("TOWN", "ALL", 9, 50, 10, 51, 0.5, 1)
	return file
}

func readGrid(t *testing.T, name string, file []byte) (*crs.Grid, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return crs.ReadGrid(path)
}

func byGrid(t *testing.T, from, to, name string, file []byte) *crs.Transformation {
	t.Helper()
	grid, err := readGrid(t, name, file)
	require.NoError(t, err)
	transformation, err := crs.NewTransformation(crs.Parse(from), crs.Parse(to), orb.Bound{}, grid)
	require.NoError(t, err)
	return transformation
}

func TestAGridShiftsBothWays(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, wider := range []string{etrs89, lonLat} {
			out, home := byGrid(t, dhdn, wider, "a.gsb", ntv2(order, "DHDN90")), byGrid(t, wider, dhdn, "a.gsb", ntv2(order, "DHDN90"))
			assert.Empty(t, out.Warning+home.Warning)
			for p, more := range map[orb.Point]float64{{11.3, 49.7}: 0, {8, 49}: 0, {12, 52}: 0, {9.2, 50.9}: 1} {
				got, err := out.Point(p)
				require.NoError(t, err)
				assert.InDeltaSlice(t, []float64{p[0] + (slope(p)[0]+more)/3600, p[1] + slope(p)[1]/3600}, got[:], 1e-12)
				back, err := home.Point(got)
				require.NoError(t, err)
				assert.InDeltaSlice(t, p[:], back[:], 1e-11)
			}
			for _, f := range []crs.Func{out.Point, home.Point} {
				_, err := f(orb.Point{12.001, 50})
				assert.ErrorContains(t, err, "(12.001, 50) is outside the grid")
			}
		}
	}
}

func TestAGridServesOnlyItsDatum(t *testing.T) {
	const austria = "EPSG:4312" // on the same ellipsoid
	known, nameless := ntv2(binary.LittleEndian, "DHDN"), ntv2(binary.LittleEndian, "OLD")
	assert.Nil(t, byGrid(t, austria, etrs89, "a.gsb", known).Grid)
	assert.Nil(t, byGrid(t, etrs89, "EPSG:4277", "a.gsb", known).Grid)
	assert.Nil(t, byGrid(t, "EPSG:4277", etrs89, "a.gsb", nameless).Grid)
	assert.Nil(t, byGrid(t, austria, etrs89, "beta2007.GSB", nameless).Grid, "EPSG knows the file")
	assert.Equal(t, 0.9, byGrid(t, dhdn, etrs89, "beta2007.GSB", nameless).Accuracy)
	assert.Contains(t, byGrid(t, austria, etrs89, "a.gsb", nameless).Warning, `"OLD", which is taken for MGI`)
	for _, own := range []string{localText, "+proj=longlat +ellps=bessel +nadgrids=a.gsb"} {
		assert.NotNil(t, byGrid(t, own, lonLat, "a.gsb", known).Grid, own)
	}
}

func TestADamagedGridIsRefused(t *testing.T) {
	good := ntv2(binary.LittleEndian, "DHDN")
	for size := range good {
		if size%50 == 0 {
			_, err := readGrid(t, "a.gsb", good[:size])
			assert.ErrorContains(t, err, "a.gsb", size)
		}
	}
	for record, want := range map[int]string{
		0: "header is damaged", 2: "sub-grid 3: the grid is cut off", 3: "header is damaged",
		15: "do not fit", 19: "do not fit", 21: "do not fit",
	} {
		file := slices.Clone(good)
		copy(file[16*record+8:], "\xff\xff\xff\xff\xff\xff\xff\xff")
		_, err := readGrid(t, "a.gsb", file)
		assert.ErrorContains(t, err, want, record)
	}
	copy(good[16*22:], "\xff\xff\xff\xff")
	_, err := readGrid(t, "a.gsb", good)
	assert.ErrorContains(t, err, "node 1 is no number")
}

// The values are PROJ's.
func TestTheGridsOfSurveys(t *testing.T) {
	for _, c := range []struct {
		file, from, to string
		p, want        orb.Point
	}{
		{"BETA2007.gsb", dhdn, etrs89, orb.Point{9, 50}, orb.Point{8.998955028, 49.998851937}},
		{"ntf_r93.gsb", "EPSG:4275", "EPSG:4171", orb.Point{-1.5, 47.2}, orb.Point{-1.5008669450, 47.1999290675}},
		{"nzgd2kgrid0005.gsb", "EPSG:4167", "EPSG:4272", orb.Point{174.8, -41.3}, orb.Point{174.7998095534, -41.3017238633}},
		{"CHENYX06a.gsb", "EPSG:4149", "EPSG:4150", orb.Point{8.9, 46}, orb.Point{8.9000014886, 45.9999904803}},
	} {
		file, err := os.ReadFile("/usr/share/proj/" + c.file)
		if err != nil {
			t.Skip("Debian's proj-data is not installed")
		}
		transformation := byGrid(t, c.from, c.to, c.file, file)
		got, err := transformation.Point(c.p)
		require.NoError(t, err)
		assert.InDeltaSlice(t, c.want[:], got[:], 1e-9, c.file)
		assert.Empty(t, transformation.Warning)
	}
}

func TestAShiftThatIsOffByMetresNamesItsGrid(t *testing.T) {
	copied := edit(crs.Parse(dhdn).WKT(), "299.1528128]", "299.1528128],TOWGS84[598.1,73.7,418.2,0.202,0.045,-2.455,6.7]")
	for _, from := range []string{dhdn, copied} {
		_, transformation := transform(t, from, lonLat, orb.Point{10, 53})
		assert.Contains(t, transformation.Warning, "give the file BETA2007.gsb to")
	}
}

func TestAdviceOnGridsSaysWhichCountryEachIsFor(t *testing.T) {
	_, seattle := transform(t, "EPSG:4267", "EPSG:4269", orb.Point{-122.3, 47.6})
	assert.Regexp(t, `for "Canada[^"]*", give the file NTv2_0.gsb.*for "USA[^"]*", it is in another format`, seattle.Warning)
	_, dallas := transform(t, "EPSG:4267", "EPSG:4269", orb.Point{-96.8, 32.8})
	assert.NotContains(t, dallas.Warning, "Canada")
}
