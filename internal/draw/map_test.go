package draw

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
)

func circle(vertices int) orb.Ring {
	ring := make(orb.Ring, vertices)
	for i := range ring {
		ring[i][1], ring[i][0] = math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
	}
	return append(ring, ring[0])
}

func TestEveryKindOfGeometryShowsWithinThePicture(t *testing.T) {
	for name, c := range map[string]struct {
		g     orb.Geometry
		lines int
	}{
		"nil":        {nil, 0},
		"empty":      {orb.Collection{orb.Polygon{}, orb.Polygon{{}}, orb.LineString{}, orb.MultiPoint{}, nil}, 0},
		"point":      {orb.Point{3, 4}, 2}, // a dot and its rim
		"level line": {orb.LineString{{0, 5}, {9, 5}}, 1},
		"plumb line": {orb.LineString{{5, 0}, {5, 9}}, 1},
		"no length":  {orb.LineString{{5, 5}, {5, 5}}, 1},
		"holes":      {orb.Polygon{square(0, 0, 9), square(1, 1, 2), {}}, 2},
		"bow tie":    {orb.Ring{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}, 1},
		"islet":      {orb.MultiPolygon{{square(0, 0, 1e6)}, {square(2e6, 0, 1)}}, 2},
		"collection": {orb.Collection{orb.MultiPoint{{0, 0}, {1, 1}}, orb.Collection{square(0, 0, 1).Bound()}}, 5},
		"huge":       {orb.LineString{{-math.MaxFloat64, -math.MaxFloat64}, {math.MaxFloat64, math.MaxFloat64}}, 1},
		"tiny":       {square(0, 0, 1e-320), 1},
	} {
		t.Run(name, func(t *testing.T) {
			picture := mapOf(t, []Layer{{Geometries: []orb.Geometry{c.g}, Labels: columnOf("a")}}, Width(400))
			assert.Equal(t, "400", picture.Width)
			require.Len(t, picture.lines(), c.lines)
			room := square(0, 0, 400-2*margin).Bound()
			for _, line := range picture.lines() {
				assert.Equal(t, room, room.Union(line.Bound()))
			}
		})
	}
	assert.Equal(t, []string{"nothing to draw"}, mapOf(t, nil).texts())
}

func TestNorthIsUpAndShapesKeepTheirProportions(t *testing.T) {
	line := mapOf(t, plain(orb.LineString{{10, 10}, {14, 11}})).lines()[0]
	assert.Equal(t, orb.Ring{{0, 242}, {968, 0}}, line)
}

func TestOnlyHolesTurnTheOtherWay(t *testing.T) {
	reversed := square(1, 1, 9)
	reversed.Reverse()
	lines := mapOf(t, plain(orb.Polygon{square(0, 0, 9), square(2, 2, 2)}, reversed)).lines()
	require.Len(t, lines, 3)
	assert.Equal(t, -lines[0].Orientation(), lines[1].Orientation())
	assert.Equal(t, lines[0].Orientation(), lines[2].Orientation())
}

func TestSmallPolygonsLieOverLargeOnes(t *testing.T) {
	lines := mapOf(t, []Layer{{Geometries: []orb.Geometry{square(1, 1, 1), square(0, 0, 9)}, Values: columnOf("a", "b")}}).lines()
	assert.Greater(t, lines[0].Bound().Right(), lines[1].Bound().Right())
}

func TestUpperLayersHideNothing(t *testing.T) {
	whole := []orb.Geometry{square(0, 0, 1)}
	picture := mapOf(t, []Layer{{}, {Geometries: whole}, {Geometries: whole, Values: columnOf("a")}, {Geometries: whole}})
	groups := picture.all("g")[2:]
	assert.Equal(t, "1", groups[0].Opacity)
	assert.Equal(t, "0.65", groups[1].Opacity)
	assert.Equal(t, "none", groups[2].all("path")[0].Fill)
}

func TestLinesLeaveTheColoursBelowAlone(t *testing.T) {
	shaded := Layer{Geometries: []orb.Geometry{square(0, 0, 1)}, Values: columnOf("a")}
	road := Layer{Geometries: []orb.Geometry{orb.LineString{{0, 0}, {1, 1}}}}
	assert.Equal(t, mapOf(t, []Layer{shaded}).all("g")[1], mapOf(t, []Layer{shaded, road}).all("g")[1])
}

func TestALongNoteKeepsEveryWord(t *testing.T) {
	note := strings.Repeat("Survey of the year 2026. ", 9) + "\n" + strings.Repeat("東", 40)
	lines := mapOf(t, plain(orb.Point{}), Width(300), Note(note)).texts()
	assert.Equal(t, strings.Repeat("Survey of the year 2026. ", 9)+strings.Repeat("東", 24)+" "+strings.Repeat("東", 16), strings.Join(lines, " "))
}

func TestVerticesAreThinnedButStayTrue(t *testing.T) {
	line := mapOf(t, plain(circle(200000))).lines()[0]
	centre, radius := line.Bound().Center(), (line.Bound().Right()-line.Bound().Left())/2
	assert.Less(t, float64(len(line)), 2*2*math.Pi*radius)
	assert.InEpsilon(t, math.Pi*radius*radius, math.Abs(planar.Area(line)), 0.002)
	for _, p := range line {
		require.InDelta(t, radius, planar.Distance(centre, p), 0.5)
	}
}

func TestACrowdBecomesPixelsWithoutGaps(t *testing.T) {
	for _, side := range []int{150, 400} { // parcels larger than a pixel, and smaller
		layer := Layer{Values: columnOf()}
		for i := range side * side {
			layer.Geometries = append(layer.Geometries, square(float64(i%side), float64(i/side), 1))
			layer.Values.AppendValue(column.BoolValue(i/side < side/2))
		}
		picture := mapOf(t, []Layer{layer}, Width(400))
		assert.Empty(t, picture.lines())
		bitmap := picture.bitmap(t)
		size := bitmap.Bounds().Size()
		for y := range size.Y {
			if want := muted[2*y/size.Y].rgba(); y < size.Y/2-1 || y > size.Y/2+1 {
				for x := (size.X-size.Y)/2 + 1; x < (size.X+size.Y)/2-1; x++ {
					if bitmap.At(x, y) != want {
						t.Fatalf("side %d: pixel %d, %d is %v, not %v", side, x, y, bitmap.At(x, y), want)
					}
				}
			}
		}
	}
}

func TestACrowdOfShortLinesStaysUnbroken(t *testing.T) {
	var lines orb.MultiLineString
	for i := range crowd + 1 {
		x := float64(i % 250)
		lines = append(lines, orb.LineString{{x, 0}, {x + 1, 0}})
	}
	bitmap := mapOf(t, plain(lines)).bitmap(t)
	for x := range bitmap.Bounds().Dx() {
		require.Equal(t, muted[0].rgba(), bitmap.At(x, minHeight/2), "at %d", x)
	}
}

func TestTextStaysText(t *testing.T) {
	for text, want := range map[string]string{
		`<script>&"']]>`:       `<script>&"']]>`,
		"a\x00\x1b\uffff\xffb": "a����b",
		"two\nlines":           "two lines",
		"%d 東京":                "%d 東京",
	} {
		layer := Layer{Name: text, Geometries: []orb.Geometry{orb.Point{}}, Values: columnOf(text), Labels: columnOf(text)}
		layer.Values.Name = text
		picture := mapOf(t, []Layer{layer}, Title(text), Note(strings.ReplaceAll(text, "\n", " ")))
		assert.Equal(t, slices.Repeat([]string{want}, 6), picture.texts())
		assert.Equal(t, want, picture.all("title")[0].Text)
	}
	long := mapOf(t, []Layer{{Name: strings.Repeat("é", 500), Geometries: []orb.Geometry{orb.Point{}}}})
	assert.Regexp(t, `^é{20,50}…$`, long.texts()[0])
}

func TestBadInputWritesNothing(t *testing.T) {
	var out bytes.Buffer
	assert.ErrorContains(t, errorOf(&out, nil, Width(0)), "from 200 to 10000")
	assert.ErrorContains(t, errorOf(&out, nil, Width(1<<30)), "from 200 to 10000")
	assert.ErrorContains(t, errorOf(&out, []Layer{{Values: columnOf(1)}}), "1 value for 0 geometries")
	assert.ErrorContains(t, errorOf(&out, plain(nil, orb.Point{math.NaN(), 0})), "row 1: coordinate is not finite")
	assert.ErrorContains(t, errorOf(&out, plain(orb.Polygon{square(0, 0, 1), {{math.Inf(1), 0}}})), "not finite")
	assert.Zero(t, out.Len())

	r, w := io.Pipe()
	require.NoError(t, r.Close())
	assert.ErrorIs(t, errorOf(w, nil), io.ErrClosedPipe)
}
