package loaders_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func farms() *loaders.Table {
	return &loaders.Table{
		Schema: loaders.Schema{Fields: []loaders.Field{
			{Name: "NAME"}, {Name: "ELEV", Type: loaders.Int}, {Name: "land area", Type: loaders.Float},
			{Name: "SOLD", Type: loaders.Date}, {Name: "Höhe", Type: loaders.Bool}, {Name: "ANY", Type: loaders.JSON},
		}},
		Geometries: []orb.Geometry{orb.Point{0, 0}, orb.Point{1, 1}, orb.Point{2, 2}, orb.Point{3, 3}},
		Rows: [][]any{
			{"Mill", int64(500), 1.5, "2019-03-04", true, "a"},
			{"O'Neil", int64(-20), 2.0, "2021-01-01", false, int64(1)},
			{nil, nil, nil, nil, nil, nil},
			{"mill.pond", int64(9007199254740993), 0.0, nil, nil, true},
		},
	}
}

func TestWhere(t *testing.T) {
	for condition, want := range map[string][]int{
		"ELEV >= 500":                            {0, 3},
		"elev<>500":                              {1, 3},
		"NOT ELEV = '500'":                       {1, 3},
		"NAME = 'O''Neil' or ELEV = 500 AND 1=2": {1},
		`NAME == "Mill" || !(ELEV > 0) && true`:  {0, 1},
		"ELEV = 9007199254740993":                {3},
		"ELEV = 9007199254740992.0":              {},
		"ELEV * 4096 > 0":                        {0, 3},
		"ELEV IS NULL":                           {2},
		"SOLD != null":                           {0, 1},
		"ELEV > 0 OR NAME IS NULL":               {0, 2, 3},
		"ELEV IN (500, -20)":                     {0, 1},
		"NAME not in ['Mill']":                   {1, 3},
		"ELEV NOT BETWEEN -20 AND 100 AND Höhe":  {0},
		"NAME LIKE 'M_l%'":                       {0},
		"NAME ILIKE 'mill.%'":                    {3},
		"LOWER(NAME) = 'mill' OR ABS(ELEV) = 20": {0, 1},
		"LENGTH(UPPER(NAME)) = 4":                {0},
		`"land area" * 2 - 1 = 2`:                {0},
		"ELEV / `land area` < 0":                 {1},
		"ELEV / 8 = 62.5 AND ELEV % 3 = 2":       {0},
		"SOLD < '2020-01-01'":                    {0},
		"Höhe = 0":                               {1},
		"ANY = 1":                                {1},
		"ANY <> 'a'":                             {1, 3},
	} {
		got, err := farms().Where(condition)
		require.NoError(t, err)
		assert.Equal(t, want, got, condition)
	}
}

func TestWrongConditions(t *testing.T) {
	for condition, words := range map[string]string{
		"ELVE > 1":               "the fields are NAME, ELEV, land area",
		`"NAEM" = 'a'`:           `no field "NAEM"`,
		"NAME = Hill":            "write 'Hill'",
		"NAME = 5":               "cannot compare NAME, which is text",
		"ELEV":                   "ELEV is a number",
		"ELEV LIKE '5%'":         "where text is needed",
		"NAME = 'a":              "never closed",
		"(ELEV > 1":              "expected ) at the end",
		"1 < ELEV < 5":           "at < 5",
		"ELEV ? 1":               "cannot read ? 1",
		"CBRT(ELEV) > 1":         "no function CBRT",
		"":                       "expected a field or a value",
		strings.Repeat("(", 500): "levels deep",
	} {
		_, err := farms().Take(nil).Where(condition)
		assert.ErrorIs(t, err, loaders.ErrArgument, condition)
		assert.ErrorContains(t, err, words)
	}
}

func TestSelectAndTake(t *testing.T) {
	table := farms()
	got, err := table.Take([]int{1, 0}).Select("elev", "NAME", "ELEV")
	require.NoError(t, err)
	assert.Equal(t, []loaders.Field{{Name: "ELEV", Type: loaders.Int}, {Name: "NAME"}}, got.Fields)
	assert.Equal(t, [][]any{{int64(-20), "O'Neil"}, {int64(500), "Mill"}}, got.Rows)
	assert.Equal(t, []orb.Geometry{orb.Point{1, 1}, orb.Point{0, 0}}, got.Geometries)
	assert.Equal(t, farms(), table)
	_, err = table.Select("nmae")
	assert.ErrorContains(t, err, "the fields are NAME")
}

func TestTableThatWasPutTogetherWrongly(t *testing.T) {
	schema := loaders.Schema{Fields: []loaders.Field{{Name: "a", Type: loaders.Int}}}
	for _, rows := range [][][]any{nil, {{int64(1)}}, {{int64(1)}, {}}} {
		table := &loaders.Table{Schema: schema, Geometries: make([]orb.Geometry, 2), Rows: rows}
		_, err := table.Where("a = 1")
		assert.ErrorIs(t, err, loaders.ErrArgument)
		_, err = table.Select("a")
		assert.ErrorIs(t, err, loaders.ErrArgument)
		_, err = loaders.Write(filepath.Join(t.TempDir(), "a.csv"), table)
		assert.Error(t, err)
	}
}
