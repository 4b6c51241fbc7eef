package draw_test

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"regexp"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/draw"
)

func ExampleMap() {
	crops := &column.Column{Field: column.Field{Name: "crop"}}
	crops.Text.Append("wheat")
	crops.Text.Append("barley")
	fields := draw.Layer{
		Name: "fields",
		Geometries: []orb.Geometry{
			orb.Polygon{{{0, 0}, {4, 0}, {4, 3}, {0, 3}, {0, 0}}},
			orb.Polygon{{{4, 0}, {9, 0}, {8, 3}, {4, 3}, {4, 0}}},
		},
		Values: crops,
	}
	road := draw.Layer{Name: "road", Geometries: []orb.Geometry{orb.LineString{{0, 1}, {9, 2}}}}

	var svg bytes.Buffer
	if _, err := draw.Map(&svg, []draw.Layer{fields, road}, draw.Width(600)); err != nil {
		log.Fatal(err)
	}
	for _, line := range regexp.MustCompile(`([^>]+)</text>`).FindAllSubmatch(svg.Bytes(), -1) {
		fmt.Printf("%s\n", line[1])
	}
	// Output:
	// fields
	// crop
	// barley
	// wheat
	// road
}

func ExampleExplain() {
	notched := orb.Polygon{{{0, 0}, {8, 0}, {8, 6}, {4, 2}, {0, 6}, {0, 0}}}
	fmt.Println(draw.Explain(io.Discard, notched, draw.Title("A notched plot")))
	fmt.Println(draw.Explain(io.Discard, orb.Point{1, 2}))
	// Output:
	// <nil>
	// bad argument: only a valid polygon can be explained: the geometry is a Point
}
