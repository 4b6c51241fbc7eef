package loaders_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestTheHeaderOfATable(t *testing.T) {
	for content, want := range map[string]string{
		"code,people\n1,50\n": "code,people",
		"code,people\n":       "code,people",
		"Population by county\n\ncode;people\n1;50\n":       "code,people",
		"Population, 2020\ncode;people\n1;0,5\n2;1,5\n":     "code,people",
		"Population, by county\n\ncode,people\n1,50\n":      "code,people",
		"Population, by county, 2020\ncode,people\n1,50\n":  "code,people",
		"Population,\n,\ncode,people\n1,50\n":               "code,people",
		"Source:,Census\ncode,people\n1,50\n":               "code,people",
		"Population,,\nland,2019,2020\nFI,1,2\n":            "land,2019,2020",
		"code,people\n\n1,50\n\n2,60\n":                     "code,people",
		"name,town\n\nAnn,Rome\n\nBo,Oslo\n":                "name,town",
		"code,people,\n1,50,\n":                             "code,people",
		"code,people,note\n1,50\n2,60\n":                    "code,people,note",
		"name\tshare\nSmith, J\t1,5\n":                      "name,share",
		"name\nSmith, J\nAnn\n":                             "name",
		"share\n1,5\n2,5\n":                                 "share",
		"course,pupils\nalgebra,3\ngeometry,4\nphysics,5\n": "course,pupils",
	} {
		table, err := loaders.Decode(strings.NewReader(content), loaders.NoGeometry())
		require.NoError(t, err, content)
		var names []string
		for _, field := range table.Fields {
			names = append(names, field.Name)
		}
		assert.Equal(t, want, strings.Join(names, ","), content)
		assert.True(t, table.Tabular, content)
	}

	_, err := loaders.Decode(strings.NewReader("24.9,60.1\n25.0,60.2\n"), loaders.As(loaders.CSV), loaders.NoGeometry())
	assert.ErrorContains(t, err, "found no header")
}
