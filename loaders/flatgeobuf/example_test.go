package flatgeobuf_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf"
)

// Protect keeps a job from replacing its input. FlatGeobuf has an index, so a part of it can be read alone.
func Example() {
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
