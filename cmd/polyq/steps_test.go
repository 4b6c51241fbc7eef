package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeHerds(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("herds.csv", []byte(`WKT,name,cows
"MULTIPOINT (1 0,5 0,3 0)",Mill,40
"POLYGON ((10 0,12 2,12 0,10 2,10 0))",Brook,
POINT (4 0),Hill,90
`), 0o600))
}

func TestStepsHaveOneOrderHoweverTheyAreWritten(t *testing.T) {
	writeHerds(t)
	got := succeed(t, "convert", "herds.csv", "--format", "csv", "--no-geometry", "--drop", "cows", "--keep", "east,cows,name", "--limit", "3",
		"--sort", "cows IS NULL", "--sort", "east desc", "--having", "east <> 3", "--add", "east = X()", "--explode")
	assert.Equal(t, "east,name\n5.0,Mill\n4.0,Hill\n1.0,Mill\n", got.stdout)
	assert.Contains(t, got.stderr, "wrote 3 features")
}

func TestCountsAndPairsReadTheFieldsThatAStepNames(t *testing.T) {
	writeHerds(t)
	for command, want := range map[string]string{
		"convert herds.csv --count --sort cows --limit 2":                  "2\n",
		"convert herds.csv --count --explode --having cows=40 --keep name": "3\n",
		"join herds.csv herds.csv --pairs --sort -cows_right --limit 2":    "left,right\n2,2\n0,0\n",
	} {
		assert.Equal(t, want, succeed(t, strings.Fields(command)...).stdout, command)
	}
}

func TestWrongStepsAreRefusedBeforeAnyOutput(t *testing.T) {
	writeHerds(t)
	for command, want := range map[string]string{
		"convert herds.csv --sort cow":                 `the nearest is "cows"`,
		"convert herds.csv --keep name --drop cows":    `no field "cows"`,
		"convert herds.csv --limit -1":                 "0 or more",
		"dissolve herds.csv --wide":                    "--wide needs --by",
		"join herds.csv herds.csv --pairs --keep name": "neither --keep nor --drop",
	} {
		r := execute(t, "", append(strings.Fields(command), "-o", "out.csv")...)
		assert.Equal(t, exitUsage, r.status, command)
		assert.Contains(t, r.stderr, want)
		assert.NoFileExists(t, "out.csv")
	}
}

func TestValidateNeverCallsALayerValidForWhatAStepLeftOut(t *testing.T) {
	writeHerds(t)
	assert.NotContains(t, succeed(t, "validate", "herds.csv", "--having", "row_id = 0").stderr, "valid")
	r := execute(t, "", "validate", "herds.csv", "--limit", "1", "--keep", "row_id")
	assert.Equal(t, exitFailed, r.status)
	assert.Equal(t, "WKT,row_id\n\"POINT (11 1)\",1\n", r.stdout)
}

func TestAStepThatMeasuresUsesTheUnit(t *testing.T) {
	for flags, warns := range map[string]bool{"--add a=AREA()": false, "--sort AREA()": false, "--sort PARCEL": true} {
		r := succeed(t, append([]string{"convert", parcels, "--count", "--units", "ha"}, strings.Fields(flags)...)...)
		assert.Equal(t, warns, strings.Contains(r.stderr, "--units is not used"), flags)
	}
}
