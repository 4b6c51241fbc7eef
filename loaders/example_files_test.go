package loaders_test

import (
	"errors"
	"fmt"
	"log"
	"strings"
	"testing/fstest"

	"github.com/polyq/polyq/loaders"
)

func ExampleOpen() {
	folder := fstest.MapFS{"wells.csv": {Data: []byte("across,up\n1,2\n3,4\n")}}
	r, err := loaders.Open("wells.csv", loaders.FS(folder), loaders.GeometryColumns("across", "up"))
	if err != nil {
		log.Panic(err)
	}
	defer r.Close()
	for batch, err := range r.Batches(1) {
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(batch.Geometries)
	}
	// Output:
	// [[1 2]]
	// [[3 4]]
}

// An error says whose fault it is.
func ExampleDecode() {
	_, err := loaders.Decode(strings.NewReader(`{"type":"Topology","objects":{},"arcs":[]}`))
	switch {
	case errors.Is(err, loaders.ErrCorrupt):
		fmt.Println("the file is damaged")
	case errors.Is(err, loaders.ErrUnsupported):
		fmt.Println("polyq cannot read this kind of file")
	case errors.Is(err, loaders.ErrLimit):
		fmt.Println("the file is too large")
	}
	// Output: polyq cannot read this kind of file
}
