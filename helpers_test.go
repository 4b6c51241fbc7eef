package polyq_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

const (
	parcelsFile = "testdata/parcels.geojson"
	bandsFile   = "testdata/bands.geojson"
)

func open(t *testing.T, path string, options ...polyq.Option) *polyq.Layer {
	t.Helper()
	layer, err := polyq.Open(path, options...)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, layer.Close()) })
	return layer
}

func fromText(text string, options ...polyq.Option) *polyq.Layer {
	return polyq.FromReader(strings.NewReader(text), options...)
}

// farms has three rows, of which row 1 is a bow tie.
func farms(options ...polyq.Option) *polyq.Layer {
	return fromText(`WKT,name,use,cows
"POLYGON ((0 0,4 0,4 4,0 4,0 0))",a,farm,10
"POLYGON ((10 0,12 2,12 0,10 2,10 0))",b,wood,
"POLYGON ((4 0,6 0,6 4,4 4,4 0))",c,farm,5
`, options...)
}

func hills(options ...polyq.Option) *polyq.Layer {
	return fromText(`WKT,name,height
"POLYGON ((3 0,9 0,9 2,3 2,3 0))",low,100
"POLYGON ((0 3,3 3,3 9,0 9,0 3))",high,500
`, options...)
}

// table returns the fields of a layer, and then each row as "number:value,value".
func table(t *testing.T, layer *polyq.Layer) string {
	t.Helper()
	schema, err := layer.Schema(t.Context())
	require.NoError(t, err)
	var names []string
	for _, f := range schema.Fields {
		names = append(names, f.Name)
	}
	lines := []string{strings.Join(names, ",")}
	for f, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		var values []string
		for _, name := range names {
			values = append(values, f.Text(name))
		}
		lines = append(lines, fmt.Sprintf("%d:%s", f.Row, strings.Join(values, ",")))
	}
	return strings.Join(lines, " ")
}

func encoded(t *testing.T, layer *polyq.Layer, options ...polyq.Option) string {
	t.Helper()
	var text strings.Builder
	require.NoError(t, layer.Encode(t.Context(), &text, options...))
	return text.String()
}

func count(t *testing.T, layer *polyq.Layer) int {
	t.Helper()
	n, err := layer.Count(t.Context())
	require.NoError(t, err)
	return n
}
