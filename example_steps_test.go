package polyq_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/polyq/polyq"
)

// farms has a farm in two parts, and two in one.
func farms() *polyq.Layer {
	return polyq.FromReader(strings.NewReader(`WKT,name,cows
"MULTIPOINT (0 0,5 5)",Mill,40
POINT (1 1),Brook,
POINT (2 2),Hill,90
`))
}

func printTable(layer *polyq.Layer, options ...polyq.Option) {
	if err := layer.Encode(context.Background(), os.Stdout, append(options, polyq.As("csv"))...); err != nil {
		log.Fatal(err)
	}
}

func ExampleExplode() {
	parts, err := polyq.Explode(farms()).Count(context.Background())
	fmt.Println(parts, err)
	// Output: 4 <nil>
}

func ExampleLimit() {
	printTable(polyq.Limit(farms(), 1), polyq.NoGeometry())
	// Output:
	// name,cows
	// Mill,40
}

func ExampleDrop() {
	printTable(polyq.Drop(farms(), "cows"), polyq.NoGeometry())
	// Output:
	// name
	// Mill
	// Brook
	// Hill
}
