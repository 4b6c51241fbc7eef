package loaders_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
)

const wells = `name;zip;lon;lat;depth
Mill;00501;20,44;-34,02;31,5
Ridge;10001;20,5;-34,1;
Ford;02134;20,75;-33,9;12
`

func ExampleRead() {
	folder := fstest.MapFS{"wells.csv": {Data: []byte(wells)}}
	table, err := loaders.Read("wells.csv", loaders.FS(folder))
	if err != nil {
		log.Fatal(err)
	}
	for _, field := range table.Fields[:3] {
		fmt.Println(field.Name, field.Type)
	}
	fmt.Println(table.Geometries[0], table.Rows[0], table.CRS.Name())
	// Output:
	// name string
	// zip string
	// lon float
	// [20.44 -34.02] [Mill 00501 20.44 -34.02 31.5] WGS 84 (assumed)
}

func ExampleTable_Where() {
	table, err := loaders.Decode(strings.NewReader(wells))
	if err != nil {
		log.Fatal(err)
	}
	rows, err := table.Where("depth < 20 OR name LIKE 'M%'")
	if err != nil {
		log.Fatal(err)
	}
	chosen, err := table.Take(rows).Select("name")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rows, chosen.Rows)
	// Output: [0 2] [[Mill] [Ford]]
}

func ExampleReader_Batches() {
	r, err := loaders.NewReader(strings.NewReader(wells))
	if err != nil {
		log.Fatal(err)
	}
	for batch, err := range r.Batches(2) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(batch.Offset, batch.Geometries)
	}
	if err := r.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0 [[20.44 -34.02] [20.5 -34.1]]
	// 2 [[20.75 -33.9]]
}

func ExampleNewWriter() {
	schema := loaders.Schema{Fields: []loaders.Field{{Name: "depth", Type: loaders.Int}}, CRS: "EPSG:32733"}
	w, err := loaders.NewWriter(os.Stdout, schema)
	if err != nil {
		log.Fatal(err)
	}
	if err := w.Write(loaders.Feature{Geometry: orb.Point{500000, 6200000}, Values: []any{12}}); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32733"}},"features":[
	// {"type":"Feature","properties":{"depth":12},"geometry":{"type":"Point","coordinates":[500000,6200000]}}
	// ]}
}

func ExampleError() {
	_, err := loaders.Decode(strings.NewReader("x,y\n1,2\n3,north\n"), loaders.Name("wells.csv"))
	if fault, ok := errors.AsType[*loaders.Error](err); ok {
		fmt.Println(fault.Row, errors.Is(err, loaders.ErrCorrupt))
	}
	fmt.Println(err)
	// Output:
	// 1 true
	// wells.csv: row 1 (line 3): column y: "north" is not a plain decimal number
}

func ExampleParseGeometry() {
	fmt.Println(loaders.ParseGeometry("LINESTRING (0 0, 3 4)"))
	// Output: [[0 0] [3 4]] <nil>
}
