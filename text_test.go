package polyq_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

func TestOnlyJobsThatUseAFieldFailOnItsText(t *testing.T) {
	towns := polyq.FromReader(strings.NewReader("town,n,m,x,y\n\xa3\xf3d\x9f,2,3,1,1\n"))
	defer towns.Close()
	for _, field := range []string{"n", "m", "town", "n"} { // each finds what the one before has kept
		err := polyq.Dissolve(towns, polyq.By(field)).Write(t.Context(), filepath.Join(t.TempDir(), "a.csv"))
		if field == "town" {
			require.ErrorContains(t, err, "polyq.Encoding")
		} else {
			require.NoError(t, err)
		}
	}
}

func TestCSVDeclaresTimesAndKeys(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"times.csv": "WKT,t\nPOINT(1 2),2021-05-04T07:30:00Z", "times.csvt": "WKT,DateTime", "keys.json": `{"id":7,"geometry":null}`,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	for name, want := range map[string]string{"times.csv": "WKT,DateTime\n", "keys.json": "WKT,Integer64\n"} {
		layer, err := polyq.Open(filepath.Join(folder, name))
		require.NoError(t, err)
		err = layer.Write(t.Context(), filepath.Join(folder, "out.csv"))
		require.NoError(t, errors.Join(err, layer.Close()))
		types, err := os.ReadFile(filepath.Join(folder, "out.csvt"))
		require.NoError(t, err)
		require.Equal(t, want, string(types))
	}
}
