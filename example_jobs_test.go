package polyq_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func ExampleFilter() {
	printTable(polyq.Filter(sampleWells(), polyq.Where("depth > 20"), polyq.Select("well")))
	// Output:
	// well
	// mill
	// ridge
}

// How many fields stand in each relation to the flood.
func ExampleJoin_predicates() {
	predicates := []processor.Predicate{
		polyq.Intersects, polyq.Within, polyq.CoveredBy, polyq.Contains, polyq.Covers,
		polyq.Overlaps, polyq.Touches, polyq.Crosses, polyq.Equals,
	}
	for _, predicate := range predicates {
		count, err := polyq.Join(sampleFields(), sampleFlood(), predicate).Count(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(predicate, count)
	}
	// Output:
	// intersects 2
	// within 1
	// covered_by 1
	// contains 0
	// covers 0
	// overlaps 1
	// touches 0
	// crosses 0
	// equals 0
}

// The pairs of a well and a field that are within each distance.
func ExampleDistance() {
	for _, reach := range []polyq.Length{900 * polyq.Metre, polyq.Kilometre, 3000 * polyq.Foot, polyq.Mile} {
		fmt.Println(polyq.Join(sampleWells(), sampleFields(), polyq.DWithin, polyq.Distance(reach)).Count(context.Background()))
	}
	// Output:
	// 4 <nil>
	// 5 <nil>
	// 4 <nil>
	// 6 <nil>
}

func ExampleOnLeft() {
	printTable(polyq.Join(sampleWells(), sampleFields(), polyq.Within,
		polyq.OnLeft(polyq.Where("depth > 20")), polyq.OnRight(polyq.Select("field"))))
	// Output:
	// left_id,right_id,well,depth,field
	// 0,0,mill,31,west
}

func ExamplePairs() {
	neighbours := polyq.Join(sampleFields(), sampleFields(), polyq.Touches)
	if err := neighbours.Encode(context.Background(), os.Stdout, polyq.Pairs()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// left,right
	// 0,1
	// 1,0
}

// The nearest other well to each.
func ExampleJoinNearest() {
	wells := polyq.Filter(sampleWells(), polyq.Select("well"))
	printTable(polyq.JoinNearest(wells, wells, 1, polyq.SkipSelf(), polyq.Distance(2*polyq.Kilometre), polyq.Units(polyq.Metres)))
	// Output:
	// left_id,right_id,distance,well_left,well_right
	// 0,1,150.0,mill,ford
	// 1,0,150.0,ford,mill
	// 2,1,1050.0,ridge,ford
}

// The pieces that each mode gives.
func ExampleOverlay_modes() {
	modes := []overlay.Mode{polyq.Intersection, polyq.Difference, polyq.Identity, polyq.SymmetricDifference, polyq.Union, polyq.Clip}
	for _, mode := range modes {
		info, err := polyq.Overlay(sampleFields(), sampleFlood(), mode).Info(context.Background(), polyq.Units(polyq.Hectares))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d, of %.0f ha\n", mode, info.Features, info.Area)
	}
	// Output:
	// intersection: 2, of 3 ha
	// difference: 1, of 3 ha
	// identity: 3, of 6 ha
	// symmetric_difference: 2, of 10 ha
	// union: 4, of 13 ha
	// clip: 2, of 3 ha
}

func ExampleMeasure() {
	printTable(polyq.Overlay(sampleFields(), sampleFlood(), polyq.Intersection, polyq.Measure(), polyq.Select("field")))
	// Output:
	// left_id,right_id,area,field
	// 0,0,10000.0,west
	// 1,0,20000.0,east
}

// The flooded strip of the west field is 50 m wide.
func ExampleMinWidth() {
	flooded := polyq.Overlay(sampleFields(), sampleFlood(), polyq.Intersection, polyq.MinWidth(60), polyq.Select("field"))
	printTable(flooded)
	fmt.Println(flooded.Stats().Slivers, "dropped")
	// Output:
	// left_id,right_id,field
	// 1,0,east
	// 1 dropped
}

func ExampleSelfOverlay() {
	claims := polyq.FromGeometries([]orb.Geometry{
		orb.Polygon{{{0, 0}, {3, 0}, {3, 1}, {0, 1}, {0, 0}}},
		orb.Polygon{{{2, 0}, {6, 0}, {6, 1}, {2, 1}, {2, 0}}},
	})
	printTable(polyq.SelfOverlay(claims, polyq.Measure()))
	// Output:
	// ids,count,area
	// [0],1,2.0
	// "[0,1]",2,1.0
	// [1],1,3.0
}

// The hectares and the share of each field under each flood.
func ExampleSummarize() {
	printTable(polyq.Summarize(sampleFields(), sampleFlood(), polyq.By("year"), polyq.Select("field"), polyq.Units(polyq.Hectares)))
	// Output:
	// field,year,count,area,share
	// west,2021,1,1.0,0.25
	// east,2021,1,2.0,1.0
}

// Apportion counts only the part of each harvest that grew in the flood.
func ExampleAggregate() {
	printTable(polyq.Summarize(sampleFlood(), sampleFields(), polyq.Aggregate("sum(tonnes)", "apportion(tonnes)")))
	printTable(polyq.Dissolve(sampleFields(), polyq.By("crop"), polyq.Aggregate("mean(tonnes)")))
	// Output:
	// year,count,area,share,sum_tonnes,apportion_tonnes
	// 2021,2,30000.0,0.3,46,22.0
	// count,crop,mean_tonnes
	// 2,wheat,23.0
}

// Only the fields that lie wholly in the flood count.
func ExamplePredicate() {
	printTable(polyq.Summarize(sampleFlood(), sampleFields(), polyq.Predicate(polyq.Covers)))
	// Output:
	// year,count,area,share
	// 2021,1,20000.0,0.2
}

func ExampleBuffer() {
	road := sampleLayer("WKT\n\"LINESTRING (500000 0,500100 0,500100 100)\"\n")
	for _, strip := range []*polyq.Layer{
		polyq.Buffer(road, 10*polyq.Metre),
		polyq.Buffer(road, 10, polyq.FlatEnds(), polyq.MitredCorners(5)),
		polyq.Buffer(road, 10, polyq.SquareEnds(), polyq.MitredCorners(5)),
	} {
		info, err := strip.Info(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.0f m²\n", info.Area)
	}
	// Output:
	// 4292 m²
	// 4000 m²
	// 4400 m²
}

func ExampleValidate() {
	bowTie := orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}
	printTable(polyq.Validate(polyq.FromGeometries([]orb.Geometry{orb.Point{5, 5}, bowTie})))
	// Output:
	// row_id,reason
	// 1,self-intersection
}

// Pairs that were worked out elsewhere get their attributes.
func ExampleAttach() {
	pairs := func(yield func(processor.Piece, error) bool) {
		yield(processor.Piece{Pair: processor.Pair{Left: 2, Right: 1}}, nil)
	}
	printTable(polyq.Attach(sampleWells(), sampleFields(), pairs))
	// Output:
	// left_id,right_id,well,depth,field,crop,tonnes
	// 2,1,ridge,60,east,wheat,14
}

func ExampleDraw() {
	picture := polyq.Draw([]*polyq.Layer{sampleFields(), sampleWells()},
		polyq.Color("field"), polyq.Title("Home farm"), polyq.Width(600),
		polyq.Frame(orb.Bound{Min: orb.Point{500000, 0}, Max: orb.Point{500300, 200}}))
	var svg strings.Builder
	if err := picture.Encode(context.Background(), &svg); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), "Home farm"), picture.Stats().Features > 0, picture.Warnings())
	// Output: true true []
}

// A map of yields, with classes of our own.
func ExampleColor() {
	picture := polyq.Draw([]*polyq.Layer{sampleFields()},
		polyq.Color("tonnes"), polyq.Breaks(20), polyq.Palette("green"), polyq.Legend("Yield (t)"),
		polyq.Label("field"), polyq.Note("Harvest of 2021"))
	var svg strings.Builder
	if err := picture.Encode(context.Background(), &svg); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), "Yield (t)"), strings.Contains(svg.String(), "Harvest of 2021"))
	// Output: true true
}

// One polygon as each filter sees it.
func ExampleExplain() {
	picture := polyq.Draw([]*polyq.Layer{sampleFields()}, polyq.Explain(0))
	if err := picture.Write(context.Background(), "filters.svg"); err != nil {
		log.Fatal(err)
	}
}
