package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster/internal/prismtest"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// Beam's flags are global, so each run is a process of its own: this binary, told to be the program.
const beProgram = "POLYQ_CLUSTER_AS_PROGRAM"

// If this names a file, the program writes there the most memory that it has taken from the system. Its resident
// size would not do: most of that is its own code, of which the page cache decides how much is counted.
const memoryFile = "POLYQ_CLUSTER_MEMORY_FILE"

// polyqPath is where buildPolyq puts the command.
var polyqPath string

func TestMain(m *testing.M) {
	if os.Getenv(beProgram) != "" {
		main()
		if path := os.Getenv(memoryFile); path != "" {
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			_ = os.WriteFile(path, fmt.Append(nil, memory.Sys), 0o600) // the test would miss it
		}
		return
	}
	folder, err := os.MkdirTemp("", "polyq-cluster-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	polyqPath = filepath.Join(folder, "polyq")
	m.Run()
}

// buildPolyq returns the command for one machine, which it builds once.
func buildPolyq(t *testing.T) string {
	prismtest.Require(t)
	if _, err := os.Stat(polyqPath); err != nil {
		build := exec.CommandContext(t.Context(), "go", "build", "-o", polyqPath, "./cmd/polyq")
		build.Dir = testenv.Root()
		said, err := build.CombinedOutput()
		require.NoError(t, err, "%s", said)
	}
	return polyqPath
}

type result struct {
	status         int
	stdout, stderr string
}

func execute(t *testing.T, program, args string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, strings.Fields(args)...)
	cmd.Env = append(os.Environ(), beProgram+"=1", "TMPDIR="+t.TempDir())
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		require.ErrorAs(t, err, new(*exec.ExitError))
	}
	return result{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// polyqCluster runs the program. A job for Prism that names no job server gets that of the test.
func polyqCluster(t *testing.T, args string) result {
	t.Helper()
	if strings.Contains(args, "--runner prism") && !strings.Contains(args, "--endpoint") {
		args += " --endpoint " + prismtest.Endpoint(t)
	}
	self, err := os.Executable()
	require.NoError(t, err)
	return execute(t, self, args)
}

// warningsIn returns a program's warnings, without its name.
func warningsIn(stderr string) []string {
	return regexp.MustCompile(`warning: .*`).FindAllString(stderr, -1)
}

// enterFolder moves to a new folder with some layers. Row 1 of left.csv is a bow tie.
func enterFolder(t *testing.T) {
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, os.DirFS(testenv.Root("testdata"))))
	t.Chdir(folder)
	for name, text := range map[string]string{
		"left.csv":      "WKT,name,left_id,name_left\n\"POLYGON ((0 0,1 0,1 1,0 0))\",a,7,x\n\"POLYGON ((0 0,4 4,4 0,0 4,0 0))\",b,8,y\n,c,9,z\n",
		"right.csv":     "WKT,name\n\"POLYGON ((0 0,3 0,3 3,0 3,0 0))\",d\nPOINT (4 1),e\n",
		"roads.csv":     "WKT\n\"LINESTRING ZM (-1 1 10 0,9 2 20 7)\"\n\"LINESTRING (-1 2,9 1)\"\n\"POLYGON Z ((0 0 0,4 4 8,4 0 8,0 4 0,0 0 0))\"\n",
		"far.csv":       "WKT\n\"POLYGON ((50 50,60 50,60 400,50 50))\"\n",
		"bare.csv":      "WKT,v\n,1\n",
		"cut.json":      `{"type":"FeatureCollection","features":[{`,
		"plain.geojson": `{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"Point","coordinates":[2,48]}}]}`,
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func TestOutputIsThatOfTheCommand(t *testing.T) {
	polyq := buildPolyq(t)
	enterFolder(t)
	for _, args := range []string{
		"join parcels.geojson bands.geojson --pairs",
		"join parcels.geojson contours.geojson --predicate dwithin --distance 20",
		"overlay parcels.geojson bands.geojson",
		"join left.csv right.csv",
		"join left.csv right.csv --predicate equals --assume-crs 2154",
		"join left.csv right.csv --predicate equals --pairs",
		"overlay left.csv right.csv --invalid skip",
		"join right.csv bare.csv",
		"join roads.csv right.csv",
		"overlay roads.csv right.csv",
		"overlay right.csv roads.csv",
		"overlay roads.csv roads.csv",
		"join parcels.geojson bands.geojson --pairs --assume-crs 2154",
		"join left.csv far.csv --predicate dwithin --distance 1 --assume-crs 4326 --planar",
		"join left.csv right.csv --predicate dwithin --distance 340km --assume-crs 4326",
		"join left.csv right.csv --predicate dwithin --distance 1m --assume-crs 2263",
		"join parcels.geojson contours.geojson --predicate dwithin --distance 60ft --geodesic --pairs",
	} {
		want := execute(t, polyq, args)
		require.Zero(t, want.status, want.stderr)
		for _, route := range []string{"", " --broadcast 0 --partitions 4 --split-size 50000"} {
			got := polyqCluster(t, args+" --runner prism"+route)
			require.Zero(t, got.status, got.stderr)
			require.True(t, want.stdout == got.stdout, args+route)
			assert.ElementsMatch(t, warningsIn(want.stderr), warningsIn(got.stderr), args+route)
		}
	}
}

func TestWritesAFileAndWarns(t *testing.T) {
	enterFolder(t)
	r := polyqCluster(t, "--runner prism join left.csv right.csv --pairs -o pairs.csv")
	require.Zero(t, r.status, r.stderr)
	assert.Contains(t, r.stderr, "polyq-cluster: warning: left.csv: repaired 1 invalid feature (row 1: self-intersection at (2, 2))")
	pairs, err := os.ReadFile("pairs.csv")
	require.NoError(t, err)
	assert.Equal(t, "left,right\n0,0\n1,0\n1,1\n", string(pairs))
}

func TestEveryVerbComparesTheSystems(t *testing.T) {
	enterFolder(t)
	const elsewhere = `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:2154"}},"features":[]}`
	require.NoError(t, os.WriteFile("france.geojson", []byte(elsewhere), 0o600))
	for _, verb := range []string{"join", "overlay", "summarize"} {
		unknown := polyqCluster(t, verb+" right.csv france.geojson --runner prism")
		assert.Zero(t, unknown.status, unknown.stderr)
		assert.Equal(t, 1, strings.Count(unknown.stderr, "they are taken to be the same"), unknown.stderr)

		different := polyqCluster(t, verb+" right.csv france.geojson --runner prism --assume-crs 3857")
		assert.Equal(t, exitFailed, different.status)
		assert.Contains(t, different.stderr, "convert the second beforehand")

		plain := polyqCluster(t, verb+" plain.geojson france.geojson --runner prism")
		assert.Equal(t, exitFailed, plain.status)
		assert.Contains(t, plain.stderr, "convert the second beforehand")
	}
}

func TestFailuresLeaveNothing(t *testing.T) {
	enterFolder(t)
	before, err := filepath.Glob("*")
	require.NoError(t, err)
	const both = "join left.csv right.csv --runner prism --scratch . "
	for args, want := range map[string]result{
		both + "--invalid error -o out.shp":                           {status: 1, stderr: "polyq-cluster: left.csv: row 1: self-intersection"},
		both + "--invalid error --pairs -o out.csv":                   {status: 1, stderr: "polyq-cluster: left.csv: row 1: self-intersection"},
		both + "--invalid error":                                      {status: 1, stderr: "polyq-cluster: left.csv: row 1: self-intersection"},
		both + "--pairs -o left.csv":                                  {status: 1, stderr: "would replace an input"},
		both + "--assume-crs parcels.geojson -o parcels.geojson":      {status: 1, stderr: "would replace an input"},
		both + "-o right.csv":                                         {status: 1, stderr: "would replace an input"},
		both + "-o out.txt":                                           {status: 1, stderr: "the extension names no format"},
		both + "--sharded":                                            {status: 2, stderr: "--sharded needs -o"},
		both + "--sharded -o cut.json":                                {status: 1, stderr: "cut.json is a file"},
		"join right.csv left.csv --runner prism --sharded -o out.shp": {status: 1, stderr: "out.shp/part-00000.shp: row"},
		both + "--assume-crs mars":                                    {status: 2, stderr: `"mars" is no file`},
		both + "--split-size 0":                                       {status: 2, stderr: "--split-size"},
		both + "--invalid mend":                                       {status: 2, stderr: `no policy "mend"`},
		"join /dev/null left.csv --runner prism":                      {status: 1, stderr: "save it as a file"},
		both + "--predicate near":                                     {status: 2, stderr: `no predicate "near"`},
		both + "--predicate dwithin":                                  {status: 2, stderr: "go together"},
		both + "--predicate dwithin --distance 5 --assume-crs 4326":   {status: 2, stderr: "needs its unit, as in 5m; for degrees, add --planar"},
		both + "--predicate dwithin --distance 5m":                    {status: 1, stderr: "name it with --assume-crs"},
		both + "--predicate dwithin --distance 5yd":                   {status: 2, stderr: "alone or with m, km, ft or mi"},
		both + "--predicate dwithin --distance -5m":                   {status: 2, stderr: "0 or more"},
		both + "--geodesic":                                           {status: 2, stderr: "only with summarize or --distance"},
		both + "--geodesic --planar":                                  {status: 2, stderr: "does not go with"},
		"join left.csv far.csv --runner prism --predicate dwithin --distance 5m --assume-crs 4326": {status: 1, stderr: "polyq-cluster: far.csv: row 0: the latitude"},
		both + "--partitions -1":                  {status: 2, stderr: "-1 partitions"},
		"join left.csv cut.json --runner prism":   {status: 1, stderr: "cut.json"},
		"join left.polyq left.csv --runner prism": {status: 1, stderr: "left.polyq: a cluster cannot read an index file"},
		"join gone.shp left.csv --runner prism":   {status: 1, stderr: "gone.shp"},
		"join left.csv right.csv":                 {status: 2, stderr: "--runner"},
		"join left.csv right.csv --runner flink":  {status: 2, stderr: "--endpoint"},
		"join left.csv right.csv --runner=prism":  {status: 2, stderr: "needs --endpoint\nPrism listens on every interface"},
		both + "-o a.csv -o b.csv":                {status: 2, stderr: `has "a.csv" already`},
		"join left.csv":                           {status: 2, stderr: "two files"},
	} {
		got := polyqCluster(t, args)
		assert.Equal(t, want.status, got.status, args)
		assert.Contains(t, got.stderr, want.stderr, args)
		assert.Empty(t, got.stdout, args)
		assert.NotContains(t, got.stderr, "bundle", args)
	}
	after, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, before, after)
}
