package polyq_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

func TestGroupsByExpressions(t *testing.T) {
	for want, options := range map[string][]polyq.Option{
		"count,kind,ground 0:2,f,24 1:1,w,2":                              {polyq.By("SUBSTR(use, 1, 1) AS kind"), polyq.Aggregate("sum(AREA()) as ground")},
		"count,cows_7,max_cows_2 0:1,true,20 1:2,false,10":                {polyq.By("COALESCE(cows, 0) > 7 AS cows_7"), polyq.Aggregate("max(cows * 2)")},
		"count,upper_use,a b 0:2,FARM,farm 1:1,WOOD,wood":                 {polyq.By(`UPPER(use), "use" AS "a b"`)},
		`count,median_cows,mode_use,list_name 0:3,7.5,farm,["a","b","c"]`: {polyq.Aggregate("median(cows), mode(use), list(name), mode(use)")},
	} {
		assert.Equal(t, want, strings.ReplaceAll(table(t, polyq.Dissolve(farms(), options...)), ".0", ""))
	}
}

func TestGroupsRefuseWhatMakesNoSense(t *testing.T) {
	for want, options := range map[string][]polyq.Option{
		`no field "cow"; the nearest is "cows"`: {polyq.Aggregate("sum(cow + 1)")},
		`no field "uses"; the nearest is "use"`: {polyq.By("uses AS u")},
		"median(name) needs numbers":            {polyq.Aggregate("median(name)")},
		`two totals would be called "n"`:        {polyq.Aggregate("min(cows) AS n, max(cows) AS n")},
		`two totals would be called "count"`:    {polyq.Aggregate("min(cows) AS count")},
		"polyq.Wide needs polyq.By":             {polyq.Wide()},
	} {
		for _, layer := range []*polyq.Layer{polyq.Dissolve(farms(), options...), polyq.Summarize(hills(), farms(), options...)} {
			_, err := layer.Schema(t.Context())
			require.ErrorIs(t, err, polyq.ErrArgument, want)
			require.ErrorContains(t, err, want)
		}
	}
	_, err := polyq.Summarize(hills(), farms(), polyq.Aggregate("sum(cows) AS share")).Schema(t.Context())
	require.ErrorContains(t, err, `two totals would be called "share"`)

	many := "x,y,n\n"
	for n := range 1001 {
		many += fmt.Sprintf("0,0,%d\n", n)
	}
	_, err = polyq.Dissolve(fromText(many), polyq.By("n"), polyq.Wide()).Schema(t.Context())
	require.ErrorContains(t, err, "n has over 1000 values")
}

func TestWideFields(t *testing.T) {
	assert.Equal(t, "use,count_5,count_10,count_null,first_name_5,first_name_10,first_name_null 0:farm,1,1,0,c,a, 1:wood,0,0,1,,,b",
		table(t, polyq.Dissolve(farms(), polyq.By("use", "cows"), polyq.Aggregate("first(name)"), polyq.Wide())))
	assert.Equal(t, "name 0:low 1:high",
		table(t, polyq.Summarize(hills(polyq.Select("name")), farms(polyq.Where("cows < 0")), polyq.By("use"), polyq.Wide())))
}

func TestAWideSummaryHasTheValuesOfTheLongOne(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 7))
	s := locale{system: "EPSG:32633", at: func(x, y float64) orb.Point { return orb.Point{500000 + x, y} }}
	large, small := polyq.FromTable(mixedTable(random, 90, s)), polyq.FromTable(mixedTable(random, 30, s))
	for _, sides := range [][2]*polyq.Layer{{large, small}, {small, large}} {
		summary := func(more ...polyq.Option) *polyq.Layer {
			zones := polyq.Filter(sides[0], polyq.Select("n"))
			return polyq.Summarize(zones, sides[1], append(more, polyq.By("n % 2 AS odd, kind"), polyq.Aggregate("apportion(n) AS part, max(rent) AS most"))...)
		}
		want, got := map[string]any{}, map[string]any{}
		note := func(values map[string]any, f polyq.Feature, kind, suffix string) {
			for _, total := range []string{"count", "area", "share", "part", "most"} {
				if f.Int("count"+suffix) > 0 {
					values[fmt.Sprint(f.Int("n"), " ", f.Value("odd"), total, kind)] = f.Value(total + suffix)
				}
			}
		}
		long, wide := summary(), summary(polyq.Wide())
		for f, err := range long.Features(t.Context()) {
			require.NoError(t, err)
			note(want, f, f.Text("kind"), "")
		}
		for f, err := range wide.Features(t.Context()) {
			require.NoError(t, err)
			for _, kind := range []string{"farm", "town", "wood"} {
				note(got, f, kind, "_"+kind)
			}
		}
		require.NotEmpty(t, want)
		require.Equal(t, want, got)
		require.Contains(t, fmt.Sprint(wide.Warnings()), long.Warnings()[len(long.Warnings())-1].Message)
	}
}

func TestADissolveBuildsItsUnionsOnlyIfTheyAreWanted(t *testing.T) {
	dissolved := polyq.Dissolve(farms(), polyq.By("use"), polyq.Aggregate("list(name)"))
	tableOnly := []polyq.Option{polyq.NoGeometry(), polyq.As("csv")}
	assert.Equal(t, "count,use,list_name\n2,farm,\"[\"\"a\"\",\"\"c\"\"]\"\n1,wood,\"[\"\"b\"\"]\"\n", encoded(t, dissolved, tableOnly...))
	assert.Empty(t, dissolved.Warnings(), "the bow tie is never looked at")
	assert.Equal(t, "a\n24.0\n2.0\n", encoded(t, polyq.Filter(polyq.Add(dissolved, "a = AREA()"), polyq.Select("a")), tableOnly...))
	assert.NotEmpty(t, dissolved.Warnings())
	assert.Equal(t, 1, count(t, polyq.Dissolve(farms(polyq.Invalid(polyq.Skip)), polyq.By("use"))))
}
