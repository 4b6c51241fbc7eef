package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestJoinNearest(t *testing.T) {
	smallFiles(t)
	for flags, want := range map[string]string{
		"right.csv --nearest --pairs":                            "left,right,distance\n0,0,0\n1,0,1\n2,0,0\n",
		"right.csv --nearest -k 2 --count":                       "6\n",
		"right.csv --nearest -k 2 --distance 1 --pairs":          "left,right,distance\n0,0,0\n0,1,0\n1,0,1\n2,0,0\n2,1,1\n",
		"right.csv --nearest --where height>100 --pairs":         "left,right,distance\n0,1,0\n1,1,7.0710678118654755\n2,1,1\n",
		"left.csv --nearest --skip-self --pairs":                 "left,right,distance\n0,2,0\n1,2,4\n2,0,0\n",
		"right.csv --nearest --distance 0.5 --how left --pairs ": "left,right,distance\n0,0,0\n1,,\n2,0,0\n",
	} {
		assert.Equal(t, want, succeed(t, strings.Fields("join left.csv "+flags)...).stdout, flags)
	}
	for _, flags := range []string{"--nearest -k 0", "--nearest -k -1", "-k 2", "--on a --nearest", "--how anti --approximate", "--nearest --largest", "--nearest --predicate within"} {
		assert.Equal(t, exitUsage, execute(t, "", strings.Fields("join absent.csv absent.csv "+flags)...).status, flags)
	}
}

func TestJoinByKeyAndAppend(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("wells.csv", []byte("a,b,code\n1,2,007\n3,4,008\n"), 0o600))
	require.NoError(t, os.WriteFile("depths.csv", []byte("Depths\n\nwell;depth\n7;1,5\n"), 0o600))
	const join = "join wells.csv depths.csv --geometry-columns a,b --on code=well "
	for command, want := range map[string]string{
		join + "--select depth --format csv":             "WKT,left_id,right_id,depth\n\"POINT (1 2)\",0,0,1.5\n",
		join + "--how left --pairs":                      "left,right\n0,0\n1,\n",
		join + "--how anti --keep code --format csv":     "WKT,code\n\"POINT (3 4)\",008\n",
		join + "--how semi --count":                      "1\n",
		"append depths.csv wells.csv --format csv":       "well,depth,a,b,code\n7,1.5,,,\n,,1,2,007\n,,3,4,008\n",
		"append wells.csv wells.csv --where a>1 --count": "2\n",
	} {
		assert.Equal(t, want, succeed(t, strings.Fields(command)...).stdout, command)
	}
	assert.Contains(t, succeed(t, "info", "depths.csv").stdout, "geometry  none")
	assert.Contains(t, execute(t, "", "buffer", "wells.csv", "--distance", "1").stderr, "--geometry-columns")
}
