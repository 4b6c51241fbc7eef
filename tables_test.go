package polyq_test

import (
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

func owners(options ...polyq.Option) *polyq.Layer {
	return fromText("name,owner,since\na,Ann,1990\nc,Bo,2001\nc,Cy,2005\n,Di,2010\n", options...)
}

// tableOf returns a table of one field, "k".
func tableOf(kind loaders.Type, values ...any) *polyq.Layer {
	t := new(loaders.Table)
	t.Tabular, t.Fields = true, []loaders.Field{{Name: "k", Type: kind}}
	for _, v := range values {
		t.Geometries, t.Rows = append(t.Geometries, nil), append(t.Rows, []any{v})
	}
	return polyq.FromTable(t)
}

func failure(t *testing.T, layer *polyq.Layer) error {
	t.Helper()
	return layer.Encode(t.Context(), io.Discard)
}

func TestATableStaysOneInEveryFormatThatHasTables(t *testing.T) {
	const text = "code,people\n01001,50\n,\n01003,600\n"
	source := filepath.Join(t.TempDir(), "source.csv")
	layer := fromText("WKT,code,people\nPOINT (1 1),01001,50\nPOINT (1 1),,\nPOINT (1 1),01003,600\n")
	require.NoError(t, layer.Write(t.Context(), source, polyq.NoGeometry()))
	for _, name := range []string{"a.csv", "a.parquet", "a.gpkg"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, open(t, source).Write(t.Context(), path))
		again := open(t, path, polyq.CRS("EPSG:3067"))
		info, err := again.Info(t.Context())
		require.NoError(t, err)
		assert.True(t, info.Tabular, name)
		assert.Empty(t, info.CRS, name)
		if name != "a.gpkg" { // which adds its fids
			assert.Equal(t, text, encoded(t, again, polyq.As("csv")), name)
		}
		assert.Equal(t, "count,sum_people 0:2,650", table(t, polyq.Dissolve(again, polyq.Where("people > 0"), polyq.Aggregate("sum(people)"))), name)
	}
}

func TestJobsOnGeometryRefuseATable(t *testing.T) {
	for _, job := range []*polyq.Layer{
		polyq.Overlay(farms(), owners(), polyq.Union), polyq.Join(owners(), farms(), polyq.Intersects), polyq.Buffer(owners(), 1),
		polyq.Validate(owners()), farms().Region(owners()), polyq.Summarize(farms(), polyq.Dissolve(owners())),
		polyq.Append([]*polyq.Layer{farms(), owners()}), owners(polyq.Where("AREA() > 1")), polyq.Add(owners(), "a = AREA()"),
	} {
		assert.ErrorContains(t, failure(t, job), "needs geometry")
	}
	assert.ErrorContains(t, owners().Write(t.Context(), filepath.Join(t.TempDir(), "a.polyq")), "needs geometry")
}

func TestUnrecognisedCoordinatesMakeNoEmptyMap(t *testing.T) {
	const trips = "fare,pickup_lon,pickup_lat\n5,24.9,60.1\n"
	assert.ErrorContains(t, failure(t, fromText(trips)), "pickup_lon, pickup_lat may be coordinates")
	assert.Contains(t, encoded(t, fromText(trips), polyq.NoGeometry()), `"geometry":null`)
	assert.Contains(t, encoded(t, fromText(trips, polyq.GeometryColumns("pickup_lon", "pickup_lat"))), "[24.9,60.1]")

	unnamed := fromText("a,b\n24.9,60.1\n")
	require.NoError(t, failure(t, unnamed))
	assert.Contains(t, fmt.Sprint(unnamed.Warnings()), "the output has no geometry")
}

func TestTheGeometryColumnsOfAnyTable(t *testing.T) {
	given := fromText("x,y,n,shape,lon,lat\n0,0,1,\"LINESTRING (0 0,1 1)\",24.5,60\n0,0,2,,,\n0,0,3,POINT (5 6),25,61\n", polyq.GeometryColumns("x", "y"))
	for _, name := range []string{"a.csv", "a.parquet", "a.gpkg"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, polyq.Drop(given, "x", "y").Write(t.Context(), path, polyq.NoGeometry()))
		points := open(t, path, polyq.GeometryColumns("lon", "lat"), polyq.Select("n"))
		assert.Equal(t, loaders.AssumedWGS84, points.CRS(), name)
		assert.Regexp(t, `"POINT \(24.5 60\)",1.*\n,2.*\n"POINT \(25 61\)",3`, encoded(t, points, polyq.As("csv")), name)
		shapes := open(t, path, polyq.GeometryColumns("shape"), polyq.Where("lat = 60"))
		assert.Regexp(t, `^WKT,n,lon,lat.*\n"LINESTRING \(0 0,1 1\)",1,24.5,60.*\n$`, encoded(t, shapes, polyq.As("csv")), name)
	}
}

func TestJoinOn(t *testing.T) {
	some := polyq.Select("name", "owner")
	joined := polyq.JoinOn(farms(), owners(), "name", some, polyq.KeepUnmatched())
	assert.Equal(t, "left_id,right_id,name,owner 0:0,0,a,Ann 1:1,,b, 2:2,1,c,Bo 3:2,2,c,Cy", table(t, joined))
	assert.Regexp(t, `no row of .* match \(row 1\).*several rows .*\(row 2\)`, fmt.Sprint(joined.Warnings()))

	assert.Equal(t, "left_id,right_id,owner 0:2,2,Cy", table(t, polyq.JoinOn(farms(), owners(), ` "name" = NAME `,
		polyq.Select("owner"), polyq.Where("since + cows > 2007"))), "neither the keys nor the condition's fields are selected")
	assert.Equal(t, "left_id,name,use,cows 0:0,a,farm,10 1:2,c,farm,5", table(t, polyq.JoinOn(farms(), owners(), "name", polyq.OnlyMatched())))
	assert.Equal(t, "left_id,name,owner,since 0:3,,Di,2010", table(t, polyq.JoinOn(owners(), owners(), "name", polyq.OnlyUnmatched())))
	assert.Equal(t, 2, count(t, polyq.JoinOn(farms(), farms(polyq.Where("cows > 0")), "use,cows")))
	assert.Equal(t, 0, count(t, polyq.JoinOn(fromText("a,b\nxy,z\n"), fromText("a,b\nx,yz\n"), "a,b")))
	assert.Contains(t, encoded(t, polyq.JoinOn(owners(), farms(), "name"), polyq.As("csv")), `"POLYGON ((0 0,4 0,4 4,0 4,0 0))",0,0,a,Ann`)

	assert.ErrorContains(t, failure(t, polyq.JoinOn(farms(), owners(), "name=onwer")), `the nearest is "owner"`)
	assert.ErrorContains(t, failure(t, polyq.JoinOn(farms(), fromText("day\n2020-01-01\n"), "cows=day")), "cannot match day")
	assert.ErrorIs(t, failure(t, polyq.JoinOn(farms(), owners(), "name=")), polyq.ErrArgument)
}

func TestKeysMatchAsRationalsDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	texts := []any{"", ".", "e", "1e", "--1", "one", nil}
	for range 400 {
		texts = append(texts, pick("", "-", "+")+pick("", "00")+pick("0", "1", "10", "9007199254740992", "9007199254740993", "9223372036854775807",
			"9223372036854775808")+pick("", "", ".0", ".5", ".10")+pick("", "", "e1", "E-1", "e22"))
	}
	for _, numbers := range []struct {
		kind   loaders.Type
		values []any
	}{
		{loaders.Int, []any{0, 1, -1, 10, 105, 1 << 53, 1<<53 + 1, 1<<63 - 1, -1 << 63, nil}},
		{loaders.Float, []any{0.0, 0.1, 0.05, -1.5, 10.0, 0x1p53, 1e23, 1.01, nil}},
		{loaders.JSON, []any{1, 0.1, 1<<53 + 1, nil}},
	} {
		want := []string{"left,right"}
		for i, text := range texts {
			for j, number := range numbers.values {
				a, isNumber := new(big.Rat).SetString(fmt.Sprint(text))
				if b, _ := new(big.Rat).SetString(fmt.Sprint(number)); isNumber && number != nil && a.Cmp(b) == 0 {
					want = append(want, fmt.Sprint(i, ",", j))
				}
			}
		}
		joined := polyq.JoinOn(tableOf(loaders.String, texts...), tableOf(numbers.kind, numbers.values...), "k")
		assert.Equal(t, want, strings.Fields(encoded(t, joined, polyq.Pairs())), numbers.kind)
		swapped := polyq.JoinOn(tableOf(numbers.kind, numbers.values...), tableOf(loaders.String, texts...), "k")
		assert.Equal(t, len(want)-1, count(t, swapped))
	}

	codes := tableOf(loaders.String, "01", "1")
	assert.Equal(t, "left,right\n0,0\n1,1\n", encoded(t, polyq.JoinOn(codes, codes, "k"), polyq.Pairs()))
	assert.Equal(t, "left,right\n0,0\n0,1\n1,1\n", encoded(t, polyq.JoinOn(codes, tableOf(loaders.JSON, "01", 1), "k"), polyq.Pairs()))
}

func TestAKeyWithManyRowsOnBothSides(t *testing.T) {
	same := fromText("k,n\n" + strings.Repeat("a,1\na,2\n", 150))
	assert.Equal(t, 300*300, count(t, polyq.JoinOn(same, same, "k")))
	assert.Equal(t, 150, count(t, polyq.JoinOn(same, same, "k", polyq.Where("n_left < n_right"), polyq.OnlyMatched())))
	assert.Equal(t, 150*150+150, count(t, polyq.JoinOn(same, same, "k", polyq.Where("n_left < n_right"), polyq.KeepUnmatched())))
}

// The left layer is held if it has fewer rows, unless it is a job's result.
func TestAJoinByKeyIsTheSameWhicheverSideIsHeld(t *testing.T) {
	polyq.StreamEverything(t, 100)
	random := rand.New(rand.NewPCG(7, 8))
	keyed := func(rows int) *polyq.Layer {
		var text strings.Builder
		for row := range rows {
			key := fmt.Sprintf([]string{"%d", `"%d"`, `"0%d"`}[random.IntN(3)], random.IntN(200))
			fmt.Fprintf(&text, `{"type":"Feature","id":%d,"geometry":{"type":"Point","coordinates":[%d,0]},`, row+5, row%90)
			fmt.Fprintf(&text, `"properties":{"mixed":%s,"k":%d,"n":%d}}`+"\n", key, random.IntN(600), random.IntN(9))
		}
		return fromText(text.String())
	}
	few, many := keyed(300), keyed(900)
	for _, on := range []string{"k", "mixed", "k=n"} {
		for _, how := range []polyq.Option{polyq.Workers(1), polyq.KeepUnmatched(), polyq.OnlyMatched(), polyq.OnlyUnmatched()} {
			for _, where := range []string{"k_right > 9", "n_left < n_right", "k_right < 0"} {
				want := polyq.JoinOn(polyq.Limit(few, 300), many, on, how, polyq.Where(where))
				got := polyq.JoinOn(few, many, on, how, polyq.Where(where))
				require.Equal(t, encoded(t, want), encoded(t, got), "%s where %s", on, where)
				require.Equal(t, want.Warnings(), got.Warnings())
			}
		}
	}
}

func TestAppend(t *testing.T) {
	appended := func(texts ...string) *polyq.Layer {
		var layers []*polyq.Layer
		for _, text := range texts {
			layers = append(layers, fromText(text))
		}
		return polyq.Append(layers)
	}
	assert.Equal(t, "n,a,b\n1.0,x,\n2.5,,true\n,y,\n", encoded(t, appended("n,a\n1,x\n", "b,N\ntrue,2.5\n", "n,a\n,y\n"), polyq.As("csv")))
	assert.Equal(t, "a,A 0:1, 1:3,2", table(t, appended("a\n1\n", `A,a`+"\n2,3\n")))

	codes := appended("code\n1001\n", "code\n01003\n")
	assert.Equal(t, "code 0:1001 1:01003", table(t, codes))
	assert.Contains(t, fmt.Sprint(codes.Warnings()), "becomes text")

	assert.ErrorContains(t, failure(t, appended("n\n1\n9007199254740993\n", "n\n0.5\n")), "row 1: the field n")

	degrees, metres := farms(polyq.AssumeCRS("EPSG:4326")), hills(polyq.AssumeCRS("EPSG:3857"))
	assert.ErrorContains(t, failure(t, polyq.Append([]*polyq.Layer{farms(), degrees, metres})), "system")
	both := polyq.Append([]*polyq.Layer{degrees, metres}, polyq.CRS("EPSG:3857"), polyq.Where("name <> 'b'"), polyq.Select("height"))
	assert.Equal(t, "height 0: 2: 3:100 4:500", table(t, both))
	assert.Equal(t, 3857, both.CRS().EPSG())
}
