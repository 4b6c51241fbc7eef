// Has parquet-go's writer make what DuckDB does not: pages of version 2, many pages to a chunk, strings by their
// common prefixes, and a covering of float32. Run it in a module of its own: go run generate.go
package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"math"

	"github.com/parquet-go/parquet-go"
)

type box struct {
	XMin float32 `parquet:"xmin"`
	YMin float32 `parquet:"ymin"`
	XMax float32 `parquet:"xmax"`
	YMax float32 `parquet:"ymax"`
}

type row struct {
	Name  string  `parquet:"name,delta"`
	Even  *bool   `parquet:"even"`
	Bare  []int32 `parquet:"bare"`
	Shape []byte  `parquet:"shape"`
	Box   box     `parquet:"box"`
}

const geo = `{"version":"1.1.0","primary_column":"shape","columns":{"shape":{"encoding":"WKB","geometry_types":["Point"],
"covering":{"bbox":{"xmin":["box","xmin"],"ymin":["box","ymin"],"xmax":["box","xmax"],"ymax":["box","ymax"]}}}}}`

func main() {
	rows := make([]row, 200)
	for i := range rows {
		x := float64(i) / 10
		shape := binary.LittleEndian.AppendUint64([]byte{1, 1, 0, 0, 0}, math.Float64bits(x))
		rows[i] = row{Name: fmt.Sprint("name ", i), Bare: make([]int32, i%3), Box: box{XMin: float32(x), XMax: float32(x)}}
		rows[i].Shape = binary.LittleEndian.AppendUint64(shape, 0)
		if i%5 > 0 {
			rows[i].Even = new(i%2 == 0)
		}
	}
	err := parquet.WriteFile("pages-v2.parquet", rows, parquet.KeyValueMetadata("geo", geo), parquet.DataPageVersion(2),
		parquet.Compression(&parquet.Snappy), parquet.PageBufferSize(100), parquet.MaxRowsPerRowGroup(100))
	if err != nil {
		log.Fatal(err)
	}
}
