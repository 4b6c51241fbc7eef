package polyq_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// valueOf returns that of an expression for the first row of a layer.
func valueOf(t *testing.T, layer *polyq.Layer, expression string, options ...polyq.Option) any {
	t.Helper()
	for f, err := range polyq.Add(layer, "result = "+expression, options...).Features(t.Context()) {
		require.NoError(t, err)
		return f.Value("result")
	}
	return "no row"
}

func fromWKT(wkt string, options ...polyq.Option) *polyq.Layer {
	return fromText("WKT,n\n\""+wkt+"\",1\n", options...)
}

func TestAddedFieldsSeeThoseBeforeThem(t *testing.T) {
	layer := polyq.Add(polyq.Add(farms(polyq.Where("name > 'a'")), "USE = UPPER(use)"), "label = CONCAT(use, ' ', AREA())")
	assert.Equal(t, "name,USE,cows,label 1:b,WOOD,,WOOD 2.0 2:c,FARM,5,FARM 8.0", table(t, layer), "the bow tie is measured after its repair")
	assert.Equal(t, "label 2:FARM 8.0", table(t, polyq.Filter(layer, polyq.Where("use = 'FARM'"), polyq.Where("cows > 0"), polyq.Select("label"))))
	assert.Equal(t, "row_id,label 0:1,WOOD 2.0", table(t, layer.Point(orb.Point{10.5, 1}, polyq.Select("label"))))
}

func TestMeasuresOnAMap(t *testing.T) {
	for wkt, want := range map[string]string{
		"POLYGON ((0 0,4 0,4 4,0 4,0 0),(1 1,3 1,3 3,1 3,1 1))": "12.0 0.0 24.0 2.0 2.0  ",
		"LINESTRING Z (0 0 7,3 4 -2)":                           "0.0 5.0 0.0 1.5 2.0 -2.0 7.0",
		"POINT (3 4)":                                           "0.0 0.0 0.0 3.0 4.0  ",
		"POLYGON EMPTY":                                         "0.0 0.0 0.0    ",
		"":                                                      "      ",
	} {
		all := "CONCAT(" + strings.Join(strings.Fields("AREA() LENGTH() PERIMETER() X() Y() Z_MIN() Z_MAX()"), ", ' ', ") + ")"
		assert.Equal(t, want, valueOf(t, fromWKT(wkt), all), wkt)
	}
}

// A square of 0.01° at the equator has the sides 1113.195 m and 1105.743 m on WGS 84, wherever it lies.
func TestMeasuresOnTheEllipsoid(t *testing.T) {
	for _, wkt := range []string{"POLYGON ((0 0,0.01 0,0.01 0.01,0 0.01,0 0))", "POLYGON ((179.995 0,-179.995 0,-179.995 0.01,179.995 0.01,179.995 0))"} {
		square := fromWKT(wkt, polyq.AssumeCRS(lonLat))
		for _, copied := range []*polyq.Layer{square, polyq.Append([]*polyq.Layer{square}), polyq.JoinOn(square, square, "n"), polyq.Sort(square, "n")} {
			assert.InDelta(t, 1113.195*1105.743/1e4, valueOf(t, copied, "AREA()", polyq.Units(polyq.Hectares)), 1e-3, wkt)
		}
		assert.InDelta(t, 2*(1113.195+1105.743), valueOf(t, square, "PERIMETER()"), 1e-2, wkt)
		assert.Equal(t, encoded(t, square), encoded(t, polyq.Drop(polyq.Add(square, "a = AREA()"), "a")), "the geometry is only passed on")
	}
	assert.InDelta(t, 5.0, valueOf(t, fromWKT("LINESTRING (0 0,3 4)", polyq.AssumeCRS(lonLat)), "LENGTH()", polyq.Planar()), 0)
}

func TestAConditionThatMeasures(t *testing.T) {
	index := filepath.Join(t.TempDir(), "farms.polyq")
	require.NoError(t, farms().Write(t.Context(), index))
	options := []polyq.Option{polyq.Where("AREA() BETWEEN 1 AND COALESCE(cows, 2) + 3"), polyq.Select("name")}
	for _, layer := range []*polyq.Layer{farms(options...), open(t, index, options...), polyq.Filter(farms(), options...)} {
		for range 3 { // the layer keeps a table by then
			assert.Equal(t, "name 1:b 2:c", table(t, layer))
			assert.Equal(t, "row_id,name 0:2,c", table(t, layer.Window(orb.Bound{Max: orb.Point{9, 9}})))
		}
	}
	assert.Equal(t, 1, count(t, polyq.Validate(farms(options...))), "the bow tie is chosen by its repair, and passed on as it is")

	moved := fromWKT("POINT (15 0)", polyq.AssumeCRS(lonLat), polyq.CRS("EPSG:32633"), polyq.Where("ROUND(X()) = 500000"))
	assert.Equal(t, 1, count(t, moved))

	// Row 1 is invalid, so it must be left out before anything is measured. Under OR or NOT no term can go first.
	assert.Equal(t, 1, count(t, farms(polyq.Invalid(polyq.Error), polyq.Where("(AREA() < 10 AND use = 'farm')"))))
	assert.Equal(t, 2, count(t, farms(polyq.Where("AREA() < 10 AND use = 'farm' OR name = 'b'"))))
	assert.Equal(t, 2, count(t, farms(polyq.Where("NOT (AREA() < 10 AND use = 'farm')"))))
}

// Each way in which a verb opens its inputs has to put such a condition off.
func TestEveryVerbTakesAConditionThatMeasures(t *testing.T) {
	a := polyq.Add(farms(), "size = AREA()")
	for name, verb := range map[string]func(polyq.Option) *polyq.Layer{
		"append":    func(o polyq.Option) *polyq.Layer { return polyq.Append([]*polyq.Layer{a, a}, o) },
		"centroid":  func(o polyq.Option) *polyq.Layer { return polyq.Centroid(a, o) },
		"dissolve":  func(o polyq.Option) *polyq.Layer { return polyq.Dissolve(a, o) },
		"simplify":  func(o polyq.Option) *polyq.Layer { return polyq.Simplify(a, 1, o) },
		"nearest":   func(o polyq.Option) *polyq.Layer { return a.Nearest(orb.Point{11, 1}, 3, o) },
		"by key":    func(o polyq.Option) *polyq.Layer { return polyq.JoinOn(a, a, "use", polyq.OnRight(o)) },
		"summarize": func(o polyq.Option) *polyq.Layer { return polyq.Summarize(a, a, polyq.OnRight(o)) },
		"overlay":   func(o polyq.Option) *polyq.Layer { return polyq.Overlay(a, a, polyq.Union, polyq.OnLeft(o)) },
	} {
		got := asCSV(t, verb(polyq.Where("AREA() > 3")))
		assert.Equal(t, asCSV(t, verb(polyq.Where("size > 3"))), got, name)
		assert.NotEqual(t, asCSV(t, verb(polyq.Where("size > 0"))), got, name)
	}
}

func TestUnitsAreUsedByExpressions(t *testing.T) {
	hectares := polyq.Units(polyq.Hectares)
	for field, warnings := range map[string]int{"a = AREA()": 0, "a = X()": 1} {
		square := fromWKT("POLYGON ((0 0,1 0,1 1,0 0))", polyq.AssumeCRS(lonLat))
		layer := polyq.Add(polyq.Dissolve(square, hectares), field, hectares)
		assert.Equal(t, 1, count(t, layer))
		assert.Len(t, layer.Warnings(), warnings, field)
	}
}

func TestACastWarnsOnceOfItsRows(t *testing.T) {
	const text = "x,y,speed\n0,0,80\n0,0, \n0,0,none\n0,0,walk\n"
	const cast = "CAST(speed AS INTEGER)"
	for _, layer := range []*polyq.Layer{polyq.Add(fromText(text), "speed = "+cast), fromText(text, polyq.Where(cast+" BETWEEN 1 AND 90"))} {
		table(t, layer)
		table(t, layer)
		require.Len(t, layer.Warnings(), 1)
		assert.Contains(t, layer.Warnings()[0].String(), `"none" is not a number, and gives null (2 rows, the first is row 2)`)
	}
}

func TestAMemberHasTheTypeOfItsValues(t *testing.T) {
	nested := fromText(`{"type":"Feature","geometry":null,"properties":{"o":{"s":"a","i":1,"f":1,"m":1}}}
{"type":"Feature","geometry":null,"properties":{"o":{"f":0.5,"m":"x"}}}`)
	for member, want := range map[string]loaders.Type{"s": loaders.String, "i": loaders.Int, "f": loaders.Float, "m": loaders.JSON} {
		schema, err := polyq.Add(nested, "o = o."+member).Schema(t.Context())
		require.NoError(t, err)
		assert.Equal(t, want, schema.Fields[0].Type, member)
	}
}

func TestLongComputedTextLosesNoRow(t *testing.T) {
	layer := polyq.Add(polyq.Add(farms(), "name = LPAD(name, 3000000)"), "name = TRIM(name)")
	assert.Equal(t, table(t, farms()), table(t, layer))
}

func TestWhereArgs(t *testing.T) {
	assert.Equal(t, 0, count(t, farms(polyq.WhereArgs("name = ?", "a' OR 'x' = 'x"))))
	assert.Equal(t, 1, count(t, farms(polyq.WhereArgs("cows = ?", nil))))
	assert.Equal(t, 1, count(t, farms(polyq.WhereArgs("cows > ? AND use LIKE ?", uint8(5), "f%"))))
	assert.Equal(t, 3, count(t, farms(polyq.WhereArgs("? > '2020-01-01'", time.Date(2020, 1, 1, 12, 0, 0, 0, time.UTC)))))
	shared := farms()
	for name, row := range map[string]string{"a": "0", "c": "2"} { // a table that is kept for one value does not serve another
		found := shared.Point(orb.Point{4, 1}, polyq.WhereArgs("name = ?", name), polyq.Select("name"))
		assert.Equal(t, "row_id,name 0:"+row+","+name, table(t, found))
	}
	for _, bad := range []polyq.Option{polyq.WhereArgs("cows = ?"), polyq.WhereArgs("cows = ?", []int{1}), polyq.WhereArgs("cows = ?", func() {})} {
		_, err := farms(bad).Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrArgument)
	}
}
