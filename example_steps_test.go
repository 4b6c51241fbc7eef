package polyq_test

import (
	"context"
	"fmt"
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

func ExampleExplode() {
	parts, err := polyq.Explode(herds()).Count(context.Background())
	fmt.Println(parts, err)
	// Output: 4 <nil>
}

func ExampleLimit() {
	printTable(polyq.Limit(herds(), 1))
	// Output:
	// name,cows
	// Mill,40
}

func ExampleDrop() {
	printTable(polyq.Drop(herds(), "cows"))
	// Output:
	// name
	// Mill
	// Brook
	// Hill
}

func ExampleSort() {
	printTable(polyq.Sort(herds(), "cows desc"))
	// Output:
	// name,cows
	// Hill,90
	// Mill,40
	// Brook,
}

func ExampleWide() {
	printTable(polyq.Dissolve(herds(), polyq.By("CASE WHEN cows > 50 THEN 'large' ELSE 'small' END"), polyq.Wide()))
	// Output:
	// count_large,count_small
	// 1,2
}
