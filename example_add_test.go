package polyq_test

import "github.com/polyq/polyq"

func ExampleAdd() {
	layer := polyq.Add(herds(), "size = CASE WHEN cows > 50 THEN 'large' ELSE 'small' END")
	printTable(polyq.Add(layer, "east = X()"))
	// Output:
	// name,cows,size,east
	// Mill,40,small,2.5
	// Brook,,small,1.0
	// Hill,90,large,2.0
}

func ExampleWhereArgs() {
	asked := "Mill" // it may come from a request, and hold any text
	printTable(polyq.Filter(herds(), polyq.WhereArgs("name = ? OR cows > ?", asked, 100)))
	// Output:
	// name,cows
	// Mill,40
}
