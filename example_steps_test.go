package polyq_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/polyq/polyq"
)

// herds has a farm in two parts, and two in one.
func herds() *polyq.Layer {
	return polyq.FromReader(strings.NewReader(`WKT,name,cows
"MULTIPOINT (0 0,5 5)",Mill,40
POINT (1 1),Brook,
POINT (2 2),Hill,90
`))
}

func printFields(layer *polyq.Layer) {
	if err := layer.Encode(context.Background(), os.Stdout, polyq.As("csv"), polyq.NoGeometry()); err != nil {
		log.Fatal(err)
	}
}

func ExampleExplode() {
	parts, err := polyq.Explode(herds()).Count(context.Background())
	fmt.Println(parts, err)
	// Output: 4 <nil>
}

func ExampleLimit() {
	printFields(polyq.Limit(herds(), 1))
	// Output:
	// name,cows
	// Mill,40
}

func ExampleDrop() {
	printFields(polyq.Drop(herds(), "cows"))
	// Output:
	// name
	// Mill
	// Brook
	// Hill
}
