package loaders_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing/fstest"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf"
)

// Protect keeps a job from replacing its input. FlatGeobuf has an index, so a part of it can be read alone.
func ExampleWrite() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "wells.fgb")

	table := &loaders.Table{Geometries: []orb.Geometry{orb.Point{1, 2}, orb.Point{8, 9}}}
	if _, err := loaders.Write(path, table); err != nil {
		log.Panic(err)
	}
	_, err = loaders.Write(path, table, loaders.Protect(path))
	fmt.Println(errors.Is(err, loaders.ErrProtected))

	part, err := loaders.Read(path, loaders.Windows(orb.Bound{Max: orb.Point{5, 5}}))
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(part.Geometries)
	// Output:
	// true
	// [[1 2]]
}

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
