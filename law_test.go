package polyq_test

// The law: an answer depends on the inputs and options alone. It never depends on the format, on whether that is a file
// or a pipe, on the size of batches, on the workers, or on what a layer was asked before.

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

type job = func(a, b *polyq.Layer) *polyq.Layer

// A locale is where the law is tried: a grid whose steps are about a metre.
type locale struct {
	system, other loaders.CRS
	at            func(x, y float64) orb.Point
	heights       bool
}

func everyVerb(s locale) map[string]job {
	spot := s.at(20, 20)
	window := orb.Bound{Min: s.at(8, 8), Max: s.at(32, 32)}
	some, few := polyq.Where("n % 3 = 1"), polyq.OnRight(polyq.Where("kind = 'wood'"))
	valid := polyq.Where("n % 7 > 0") // an index file has the repair of a bow tie, where the others repair its image
	aggregates := polyq.Aggregate("sum(n), mean(rent), min(kind), first(rent), distinct(kind), median(rent), mode(n % 4), list(n) AS rows")
	jobs := map[string]job{
		"copy":        func(a, _ *polyq.Layer) *polyq.Layer { return a },
		"filter":      func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Filter(a, some, polyq.Select("rent", "n")) },
		"nothing":     func(a, b *polyq.Layer) *polyq.Layer { return polyq.Summarize(a, polyq.Filter(b, polyq.Where("n < 0"))) },
		"transform":   func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Filter(a, valid, polyq.CRS(s.other)) },
		"point":       func(a, _ *polyq.Layer) *polyq.Layer { return a.Point(spot) },
		"window":      func(a, _ *polyq.Layer) *polyq.Layer { return a.Window(window, some, polyq.Select("kind")) },
		"region":      func(a, b *polyq.Layer) *polyq.Layer { return a.Region(polyq.Filter(b, some)) },
		"enclosure":   func(a, b *polyq.Layer) *polyq.Layer { return a.Enclosure(b) },
		"containment": func(a, b *polyq.Layer) *polyq.Layer { return a.Containment(polyq.Filter(b, polyq.Where("n = 1"))) },
		"nearest":     func(a, _ *polyq.Layer) *polyq.Layer { return a.Nearest(spot, 5, some, polyq.Distance(15*polyq.Metre)) },
		"join":        func(a, b *polyq.Layer) *polyq.Layer { return polyq.Join(a, b, polyq.Intersects, few) },
		"left join":   func(a, b *polyq.Layer) *polyq.Layer { return polyq.Join(b, a, polyq.Within, polyq.KeepUnmatched()) },
		"dwithin": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Join(a, b, polyq.DWithin, polyq.Distance(2*polyq.Metre))
		},
		"largest": func(a, b *polyq.Layer) *polyq.Layer { return polyq.Join(a, b, polyq.Intersects, polyq.Largest()) },
		"neighbours": func(a, _ *polyq.Layer) *polyq.Layer {
			return polyq.JoinNearest(a, a, 2, polyq.SkipSelf(), polyq.OnLeft(some))
		},
		"others": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.JoinNearest(a, b, 2, polyq.Where("kind_left = kind_right AND n_left > n_right"), polyq.KeepUnmatched())
		},
		"anti": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Join(a, b, polyq.Intersects, polyq.Where("kind_left <> kind_right"), polyq.OnlyUnmatched())
		},
		"alike": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Summarize(a, b, polyq.Where("kind_left = kind_right"), aggregates)
		},
		"by key": func(a, b *polyq.Layer) *polyq.Layer { return polyq.JoinOn(a, b, "kind", few, polyq.KeepUnmatched()) },
		"append": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Append([]*polyq.Layer{a, b}, some, polyq.Select("n", "rent"))
		},
		"union": func(a, b *polyq.Layer) *polyq.Layer { return polyq.Overlay(a, b, polyq.Union, few) },
		"clip":  func(a, b *polyq.Layer) *polyq.Layer { return polyq.Overlay(a, b, polyq.Clip) },
		"measure": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Overlay(a, b, polyq.Intersection, polyq.Measure(), few)
		},
		"borders": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Overlay(a, b, polyq.Identity, polyq.Dimension(polyq.Lines))
		},
		"touches": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Overlay(a, b, polyq.Intersection, polyq.Dimension(polyq.Points), polyq.Measure())
		},
		"faces": func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Polygonize(a, some) },
		"bands": func(a, b *polyq.Layer) *polyq.Layer {
			return polyq.Bands(a, polyq.HeightField("n"), polyq.Where("n >= 0"), polyq.Extent(b))
		},
		"split":    func(a, b *polyq.Layer) *polyq.Layer { return polyq.Split(a, b, few) },
		"overlaps": func(a, _ *polyq.Layer) *polyq.Layer { return polyq.SelfOverlay(a, some) },
		"dissolve": func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Dissolve(a, polyq.By("kind"), aggregates) },
		"zones":    func(a, b *polyq.Layer) *polyq.Layer { return polyq.Summarize(a, b, polyq.By("kind"), aggregates) },
		"data":     func(a, b *polyq.Layer) *polyq.Layer { return polyq.Summarize(b, a, polyq.By("kind"), aggregates, few) },
		"buffer":   func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Buffer(a, 1*polyq.Metre, some) },
	}
	jobs["keep"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Summarize(b, polyq.Keep(a, func(f polyq.Feature) bool { return f.Text("kind") == "wood" }))
	}
	jobs["compute"] = func(a, b *polyq.Layer) *polyq.Layer {
		twice := polyq.Compute(a, "rent", func(f polyq.Feature) int { return 2 * f.Int("n") })
		return polyq.Join(b, polyq.Filter(twice, polyq.Where("rent > 50")), polyq.Intersects)
	}
	jobs["explode"] = func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Explode(polyq.Filter(a, valid, polyq.CRS(s.other))) }
	jobs["sort"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.Sort(polyq.Filter(a, valid, polyq.CRS(s.other)), "kind desc, rent")
	}
	jobs["top"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.Buffer(polyq.Limit(polyq.Sort(polyq.Filter(a, some), "n % 5 desc, rent"), 9), polyq.Metre)
	}
	jobs["top pairs"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Limit(polyq.Sort(polyq.Drop(jobs["join"](a, b), "left_id"), "rent_right desc"), 9)
	}
	jobs["wide dissolve"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.Dissolve(a, polyq.By("n % 3, kind"), polyq.Wide(), aggregates)
	}
	jobs["wide zones"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Summarize(a, b, polyq.By("n % 3, kind"), polyq.Wide(), aggregates)
	}
	jobs["wide data"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Summarize(b, a, polyq.By("kind"), polyq.Wide(), aggregates, few)
	}
	jobs["simplify"] = func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Simplify(a, 5*polyq.Metre, some) }
	jobs["round"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.Filter(polyq.Round(polyq.Filter(a, valid), 0), some)
	}
	jobs["clean"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.Clean(a, valid, polyq.Snap(1.5*polyq.Metre), polyq.Gaps(3*polyq.Metre))
	}
	jobs["faults"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.Validate(polyq.Filter(a, valid, polyq.Where("kind <> 'wood'")), polyq.Coverage(), polyq.Gaps(3*polyq.Metre))
	}
	jobs["snap"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Overlay(a, b, polyq.Union, polyq.Snap(1.5*polyq.Metre))
	}
	jobs["buffer by field"] = func(a, _ *polyq.Layer) *polyq.Layer {
		return polyq.BufferByField(a, "rent", polyq.Metre, some, polyq.Select("kind"))
	}
	jobs["centroid"] = func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Centroid(a) }
	jobs["inside"] = func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Centroid(a, polyq.Inside(), some) }
	jobs["hull"] = func(a, b *polyq.Layer) *polyq.Layer { return polyq.Summarize(b, polyq.Hull(a, polyq.Where("n < 24"))) }
	jobs["grid"] = func(a, _ *polyq.Layer) *polyq.Layer { return polyq.Grid(a, 9*polyq.Metre, polyq.Hexagons(), some) }
	large := polyq.Where("AREA() > 9.5 OR LENGTH() > 9.5") // no size is near that
	jobs["add"] = func(a, _ *polyq.Layer) *polyq.Layer {
		sized := polyq.Add(polyq.Add(a, "rent = ROUND(AREA() + PERIMETER() + X(), 3)"), "top = COALESCE(Z_MAX(), n)")
		return polyq.Filter(sized, some, polyq.Where("rent IS NOT NULL"))
	}
	jobs["measuring condition"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Join(polyq.Filter(a, large, polyq.Select("kind")), b, polyq.Intersects, polyq.OnRight(large, some))
	}
	jobs["planar join"] = func(a, b *polyq.Layer) *polyq.Layer { return polyq.Join(a, b, polyq.Intersects, polyq.Planar()) }
	jobs["planar chain"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Summarize(polyq.Dissolve(a, polyq.By("kind"), polyq.Planar()), b)
	}
	jobs["chain"] = func(a, b *polyq.Layer) *polyq.Layer {
		return polyq.Filter(polyq.Join(jobs["buffer"](a, b), jobs["dissolve"](b, a), polyq.Intersects), polyq.Where("left_id > 9"))
	}
	return jobs
}

// mixedTable returns points, lines, polygons and bow ties on a small grid, so that many touch. Its polygons come last,
// and every "wood" is a line, so that the dimension depends on all rows and on the conditions.
func mixedTable(random *rand.Rand, rows int, s locale) *loaders.Table {
	table := new(loaders.Table)
	table.CRS = s.system
	table.Fields = []loaders.Field{{Name: "n", Type: loaders.Int}, {Name: "kind", Type: loaders.String}, {Name: "rent", Type: loaders.Float}}
	for row := range rows {
		x, y, side := float64(random.IntN(40)), float64(random.IntN(40)), 1+float64(random.IntN(9))
		ring := orb.Ring{s.at(x, y), s.at(x+side, y), s.at(x+side, y+side), s.at(x, y+side), s.at(x, y)}
		heights := []float64{x, y, side, 7, x}
		var g orb.Geometry = orb.Polygon{ring}
		kind := []string{"farm", "town"}[random.IntN(2)]
		switch {
		case row < rows/5:
			g, heights = ring[0], heights[:1]
		case row < rows/2:
			if s.heights && row%9 == 0 { // it is upright
				ring[1], ring[2] = ring[0], ring[0]
			}
			g, kind, heights = orb.LineString(ring[:3]), "wood", heights[:3]
		case row%7 == 0:
			ring[1], ring[2] = ring[2], ring[1]
		case row%11 == 0:
			g, heights = nil, nil
		}
		values := []any{int64(row), kind, random.Float64()}
		if row%4 == 0 {
			values[2] = nil
		}
		table.Geometries = append(table.Geometries, g)
		if s.heights {
			table.ZM = append(table.ZM, loaders.ZM{Z: heights})
		}
		table.Rows = append(table.Rows, values)
	}
	return table
}

// answer returns the fields, the row numbers, the values and the geometries of a layer.
func answer(t *testing.T, layer *polyq.Layer) string {
	t.Helper()
	schema, err := layer.Schema(t.Context())
	require.NoError(t, err)
	fields := slices.DeleteFunc(schema.Fields, func(f loaders.Field) bool { return strings.Contains(f.Name, "_fid") }) // only a GeoPackage has them
	var text strings.Builder
	for _, field := range fields {
		fmt.Fprintln(&text, field.Name, field.Type)
	}
	for f, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		fmt.Fprint(&text, f.Row)
		for _, field := range fields {
			fmt.Fprintf(&text, " %#v", f.Value(field.Name))
		}
		fmt.Fprintln(&text, "", f.Geometry, f.Z)
	}
	return text.String()
}

func TestTheLaw(t *testing.T) {
	t.Run("on a map", func(t *testing.T) {
		tryTheLaw(t, locale{system: "EPSG:32633", other: lonLat, at: func(x, y float64) orb.Point { return orb.Point{500000 + x, y} }})
	})
	t.Run("across the meridian, with heights", func(t *testing.T) {
		const step = 1.0 / (1 << 17)
		at := func(x, y float64) orb.Point { return orb.Point{math.Remainder(180+(x-22)*step, 360), y*step - 17} }
		tryTheLaw(t, locale{system: lonLat, other: "EPSG:32760", at: at, heights: true})
	})
}

func tryTheLaw(t *testing.T, s locale) {
	random := rand.New(rand.NewPCG(2, 3))
	tables := []*loaders.Table{mixedTable(random, 120, s), mixedTable(random, 30, s)}
	folder := t.TempDir()
	formats := []string{"csv", "fgb", "parquet", "gpkg", "polyq"}
	for i, table := range tables {
		for _, format := range formats {
			invalid := polyq.Invalid(polyq.Trust) // so that the bow ties are saved as they are
			if format == "polyq" {
				invalid = polyq.Invalid(polyq.Repair)
			}
			require.NoError(t, polyq.FromTable(table, invalid).Write(t.Context(), filepath.Join(folder, fmt.Sprint(i, ".", format))))
		}
	}
	source := func(i int) (*polyq.Layer, string) {
		workers := polyq.Workers(1 + random.IntN(4))
		format := formats[random.IntN(len(formats))]
		path := filepath.Join(folder, fmt.Sprint(i, ".", format))
		switch random.IntN(5) {
		case 2:
			type row struct {
				N        int      `polyq:"n"`
				Kind     string   `polyq:"kind"`
				Rent     *float64 `polyq:"rent"`
				Geometry []byte
			}
			rows := polyq.Scan[row](t.Context(), polyq.FromTable(tables[i], polyq.Invalid(polyq.Trust)))
			sequence := polyq.FromSeq(rows, workers, polyq.AssumeCRS(s.system))
			t.Cleanup(func() { require.NoError(t, sequence.Close()) })
			return sequence, "a sequence"
		case 0:
			return polyq.FromTable(tables[i], workers), "memory"
		case 1:
			if format == "fgb" || format == "parquet" { // which need no file beside them
				content, err := os.ReadFile(path)
				require.NoError(t, err)
				return polyq.FromReader(bytes.NewReader(content), workers), "a pipe of " + format
			}
		}
		return open(t, path, workers), format
	}

	jobs := everyVerb(s)
	names := slices.Sorted(maps.Keys(jobs))
	want := map[string]string{}
	for _, name := range names {
		want[name] = answer(t, jobs[name](polyq.FromTable(tables[0], polyq.Workers(1)), polyq.FromTable(tables[1], polyq.Workers(1))))
	}
	for round := range 40 {
		t.Run(fmt.Sprint(round), func(t *testing.T) {
			if round%4 != 0 {
				polyq.StreamEverything(t, 1+random.IntN(50))
			}
			a, formatOfA := source(0)
			b, formatOfB := source(1)
			for _, i := range random.Perm(len(names))[:8] { // each is an earlier question for the next
				name := names[i]
				asGiven := name == "by key" || name == "copy" || name == "filter" || name == "append" || strings.HasPrefix(name, "planar")
				if asGiven && s.system == lonLat && (formatOfA == "polyq" || formatOfB == "polyq") {
					continue // an index file holds its geometry as it was cut
				}
				result := jobs[name](a, b)
				require.Equal(t, want[name], answer(t, result), "%s, of %s and %s", name, formatOfA, formatOfB)
				count(t, result.Window(orb.Bound{}.Pad(1e7)))
				require.Equal(t, want[name], answer(t, result), "%s, of %s and %s, after a query", name, formatOfA, formatOfB)
			}
		})
	}
}

func TestTheDimensionOfAResultIsThatOfItsOwnGeometries(t *testing.T) {
	const lineAndSliver = "WKT,n\n\"LINESTRING (4 1,5 1)\",1\n\"POLYGON ((5 5,6 5,6 5.1,5 5))\",2\n"
	for want, result := range map[string]*polyq.Layer{
		"length": polyq.Dissolve(fromText(lineAndSliver), polyq.By("n"), polyq.MinWidth(1)),
		"points": polyq.Validate(farms(polyq.Invalid(polyq.Skip), polyq.Where("name = 'b'"))),
	} {
		for range 2 {
			schema, err := polyq.Overlay(result, hills(), polyq.Intersection, polyq.Measure()).Schema(t.Context())
			require.NoError(t, err)
			require.Equal(t, want, schema.Fields[2].Name)
			count(t, result.Point(orb.Point{}))
		}
	}
}

func TestAConditionFailsASearchOnlyForARowThatItReaches(t *testing.T) {
	const days = "WKT,due,note\nPOINT (0 0),2020-01-02,2020-01-01\nPOINT (1 0),2020-01-02,week 3\n"
	early := polyq.Where("note < due")
	layer := fromText(days)
	for range 2 {
		require.Equal(t, 1, count(t, layer.Point(orb.Point{}, early)))
		_, err := layer.Point(orb.Point{1, 0}, early).Count(t.Context())
		require.ErrorContains(t, err, "row 1")
	}
	filtered := polyq.Filter(layer, early)
	for _, err := range filtered.At(orb.Point{1, 0}) {
		require.ErrorContains(t, err, "row 1")
	}
	require.NoError(t, lastErrorAtOrigin(filtered))
}

func TestAKeptTableGivesTheDimensionWithoutItsFile(t *testing.T) {
	polyq.StreamEverything(t, 100)
	path := filepath.Join(t.TempDir(), "farms.fgb")
	require.NoError(t, farms().Write(t.Context(), path))
	measured := polyq.Overlay(hills(), open(t, path), polyq.Intersection, polyq.Measure(), polyq.Select())
	want := count(t, measured)
	count(t, measured) // the first run reads only an excerpt, which is not kept
	require.NoError(t, os.Truncate(path, 0))
	require.Equal(t, want, count(t, measured))
}

func TestALookupLeavesOutSkippedRows(t *testing.T) {
	for f, err := range farms(polyq.Invalid(polyq.Skip)).At(orb.Point{10, 1}) {
		require.Fail(t, "the bow tie was found", "%v %v", f, err)
	}
}
