package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
)

// Groups of flags that several verbs have.
const (
	readingFlags = " assume-crs crs encoding geometry-columns grid layer override-crs quiet stats workers"
	writingFlags = " add count drop explode format having keep limit multi no-geometry output output-layer precision sort"
	rowFlags     = " invalid select where"
	unitFlags    = " geodesic units"
	searchFlags  = " convex eager explain ignore-crs index right-layer" + rowFlags + unitFlags + writingFlags
	pairingFlags = " left-layer left-override-crs left-select left-where right-override-crs right-select right-where" + searchFlags
)

// promisedFlags are those that a release has shown in its help. None may go. Every verb has readingFlags too.
var promisedFlags = map[string]string{
	"append":     "ignore-crs" + rowFlags + writingFlags,
	"bands":      "extent extent-layer field ignore-crs invalid planar where" + writingFlags,
	"buffer":     "corners distance distance-field distance-unit ends geodesic mitre-limit" + rowFlags + writingFlags,
	"clean":      "gaps geodesic planar snap" + rowFlags + writingFlags,
	"centroid":   "inside planar" + rowFlags + writingFlags,
	"grid":       "geodesic invalid planar shape size where" + writingFlags,
	"hull":       "planar" + rowFlags + writingFlags,
	"convert":    rowFlags + writingFlags,
	"dissolve":   "agg by invalid min-width where wide" + unitFlags + writingFlags,
	"draw":       "breaks color explain ignore-crs invalid label legend note output palette title where width window",
	"index":      "invalid output select",
	"info":       "json" + rowFlags + unitFlags,
	"join":       "approximate distance how largest nearest neighbours on pairs predicate skip-self" + pairingFlags,
	"overlay":    "dimension how measure min-width pairs snap" + pairingFlags,
	"polygonize": "invalid planar where" + writingFlags,
	"simplify":   "geodesic planar tolerance" + rowFlags + writingFlags,
	"split":      "left-where right-where" + rowFlags + writingFlags,
	"query":      "approximate containment distance enclosure nearest neighbours point region window" + searchFlags,
	"summarize":  "agg by distance predicate wide" + pairingFlags,
	"validate":   "coverage gaps" + writingFlags,
}

// promisedChoices are the words that a flag takes, by the command that they complete.
var promisedChoices = map[string]string{
	"buffer a.csv --distance 1 --corners":        "mitre round",
	"buffer a.csv --distance 1 --ends":           "flat round square",
	"convert a.csv --format":                     "csv flatgeobuf geojson geojsonseq geopackage geoparquet shapefile",
	"convert a.csv --invalid":                    "error repair skip trust",
	"grid a.csv --size 100 --shape":              "hexagon square",
	"info a.csv --assume-crs EPSG:32633 --units": "acre ft ha km m mi",
	"join a.csv a.csv --convex":                  "circle ellipse five_corner four_corner hull rotated_box",
	"join a.csv a.csv --how":                     "anti inner left semi",
	"join a.csv a.csv --index":                   "bang buddy grid guttman hb kd kdb packed plop quadtree rstar twingrid",
	"join a.csv a.csv --predicate":               "contains covered_by covers crosses equals intersects overlaps touches within",
	"join a.csv a.csv --distance 1 --predicate":  "dwithin",
	"join a.csv a.csv -q --nearest -k":           "2",
	"overlay a.csv a.csv --dimension":            "area line point",
	"overlay a.csv a.csv --how":                  "clip difference identity intersection symmetric_difference union",
}

var flagPattern = regexp.MustCompile(`--[a-z][a-z-]*`)

func TestPromisedFlagsStay(t *testing.T) {
	for verb, flags := range promisedFlags {
		_, listed, _ := strings.Cut(succeed(t, verb, "--help").stdout, "Flags:")
		for flag := range strings.FieldsSeq(flags + readingFlags) {
			assert.Regexp(t, `(?m)^ +(-\w, )?--`+flag+`\s`, listed, verb)
		}
	}
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("a.csv", []byte("WKT\n\"POLYGON ((0 0,400 0,400 400,0 0))\"\n"), 0o600))
	for command, choices := range promisedChoices {
		for choice := range strings.FieldsSeq(choices) {
			succeed(t, append(strings.Fields(command), choice)...)
		}
	}
}

// manualPages returns the text of each page of the manual, but for that of the cluster, which has its own command.
func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(testenv.Root("docs", "*.md"))
	require.NoError(t, err)
	pages := map[string]string{}
	for _, path := range append(paths, testenv.Root("README.md")) {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		pages[filepath.Base(path)] = string(text)
	}
	delete(pages, "cluster.md")
	return pages
}

func TestTheManualNamesOnlyFlagsThatExist(t *testing.T) {
	var known []string
	for verb := range promisedFlags {
		known = append(known, flagPattern.FindAllString(succeed(t, verb, "--help").stdout, -1)...)
	}
	for name, text := range manualPages(t) {
		for _, flag := range flagPattern.FindAllString(text, -1) {
			assert.True(t, slices.Contains(known, flag), "%s names %s", name, flag)
		}
	}
}

var (
	scriptPattern  = regexp.MustCompile("(?s)```sh\n.*?```")
	commandPattern = regexp.MustCompile(`(?m)^ *(?:polyq|go run \./cmd/polyq) [a-z]+ .*$`)
	wordPattern    = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
)

// stagesOf returns the arguments of each polyq in a shell's pipeline.
func stagesOf(line string) (stages [][]string) {
	for stage := range strings.SplitSeq(strings.Replace(line, "go run ./cmd/", "", 1), " | ") {
		stage, _, _ = strings.Cut(stage, " # ")
		words := wordPattern.FindAllString(stage, -1)
		for i, word := range words {
			if word[0] == '\'' || word[0] == '"' {
				words[i] = word[1 : len(word)-1]
			}
		}
		if words[0] == "polyq" {
			stages = append(stages, words[1:])
		}
	}
	return stages
}

func TestTheManualsCommandsRun(t *testing.T) {
	pages := manualPages(t)
	t.Chdir(t.TempDir())
	require.NoError(t, os.CopyFS("testdata", os.DirFS(testenv.Root("testdata"))))
	for name, layer := range map[string]string{"parcels": parcels, "claims": parcels, "bands": bands, "rivers": contours, "contours": contours} {
		succeed(t, "convert", layer, "-o", name+".shp")
		succeed(t, "convert", layer, "-o", name+".geojson")
		succeed(t, "convert", layer, "-o", "farm.gpkg", "--output-layer", name)
	}
	require.NoError(t, os.WriteFile("rates.csv", []byte("use,rate\nfarm,0.5\n"), 0o600))
	ran := 0
	for name, text := range pages {
		scripts := strings.Join(scriptPattern.FindAllString(text, -1), "\n")
		for _, line := range commandPattern.FindAllString(scripts, -1) {
			piped := ""
			for _, args := range stagesOf(line) {
				r := execute(t, piped, args...)
				require.Equal(t, exitDone, r.status, "%s: %s\n%s", name, line, r.stderr)
				piped = r.stdout
				ran++
			}
		}
	}
	assert.Greater(t, ran, 15)
}

// The examples in the help name files and fields that nobody has, so only their flags are parsed.
func TestTheExamplesInTheHelpParse(t *testing.T) {
	for verb := range promisedFlags {
		_, examples, _ := strings.Cut(succeed(t, verb, "--help").stdout, "Examples:")
		lines := commandPattern.FindAllString(examples, -1)
		assert.NotEmpty(t, lines, verb)
		for _, line := range lines {
			for _, args := range stagesOf(line) {
				succeed(t, append(args, "--help")...)
			}
		}
	}
}
