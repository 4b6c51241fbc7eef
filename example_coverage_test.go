package polyq_test

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

func ExampleClean() {
	plots := polyq.FromGeometries([]orb.Geometry{
		orb.Bound{Max: orb.Point{11, 10}},
		orb.Bound{Min: orb.Point{10, -5}, Max: orb.Point{20, 15}},
	})
	for fault, err := range polyq.Validate(plots, polyq.Coverage(), polyq.Gaps(0.5)).Features(context.Background()) {
		fmt.Println(fault.Text("reason"), fault.Text("ids"), fault.Float("area"), err)
	}
	for plot, err := range polyq.Clean(plots, polyq.Gaps(0.5)).Features(context.Background()) {
		fmt.Println(plot.Geometry.Bound(), err)
	}
	// Output:
	// overlap [0,1] 10 <nil>
	// {[0 0] [10 10]} <nil>
	// {[10 -5] [20 15]} <nil>
}

func ExampleSnap() {
	old := polyq.FromGeometries([]orb.Geometry{orb.Bound{Max: orb.Point{10, 10}}})
	recent := polyq.FromGeometries([]orb.Geometry{orb.Bound{Max: orb.Point{10.125, 10}}})
	pieces := polyq.Overlay(old, recent, polyq.Union, polyq.Snap(0.2))
	for piece, err := range pieces.Features(context.Background()) {
		fmt.Println(piece.Geometry.Bound(), err)
	}
	fmt.Println(pieces.Stats().MovedVertices, pieces.Stats().MovedArea)
	// Output:
	// {[0 0] [10 10]} <nil>
	// 2 1.25
}
