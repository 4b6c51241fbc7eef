package indexfile_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

func Example() {
	folder := must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "bands.polyq")

	bands := must(loaders.Read("../testdata/bands.geojson"))
	if err := indexfile.Write(path, must(processor.New(bands.Geometries)), bands); err != nil {
		log.Panic(err)
	}

	file := must(indexfile.Open(path))
	defer file.Close()
	for row, err := range file.Layer.Point(orb.Point{505000, 6205000}) {
		fmt.Println(file.Schema.Fields[0].Name, must(file.Attributes(must(row, err))).Values[0])
	}
	// Output: ELEV_MIN 600
}
