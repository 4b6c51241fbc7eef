package polyq_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/geopackage"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex/kdb"
)

// sampleFields returns two fields side by side, of 4 and 2 hectares.
func sampleFields(options ...polyq.Option) *polyq.Layer {
	return sampleLayer(`WKT,field,crop,tonnes
"POLYGON ((500000 0,500200 0,500200 200,500000 200,500000 0))",west,wheat,32
"POLYGON ((500200 0,500300 0,500300 200,500200 200,500200 0))",east,wheat,14
`, options...)
}

// sampleFlood returns a flood that covers the east field, and reaches 50 m into the west one.
func sampleFlood() *polyq.Layer {
	return sampleLayer(`WKT,year
"POLYGON ((500150 -100,500400 -100,500400 300,500150 300,500150 -100))",2021
`)
}

// sampleWells returns a well in each field, and one further east.
func sampleWells() *polyq.Layer {
	return sampleLayer("x,y,well,depth\n500100,100,mill,31\n500250,100,ford,12\n501300,100,ridge,60\n", polyq.Select("well", "depth"))
}

// sampleLayer returns the layer of some CSV, in metres of UTM zone 33N.
func sampleLayer(csv string, options ...polyq.Option) *polyq.Layer {
	table, err := loaders.Decode(strings.NewReader(csv))
	if err != nil {
		log.Fatal(err)
	}
	return polyq.FromTable(table, append(options, polyq.AssumeCRS("EPSG:32633"))...)
}

// printTable prints the attributes of a layer as CSV.
func printTable(layer *polyq.Layer) {
	if err := layer.Encode(context.Background(), os.Stdout, polyq.As("csv"), polyq.NoGeometry()); err != nil {
		log.Fatal(err)
	}
}

func ExampleMulti() {
	wells := polyq.FromReader(strings.NewReader("WKT,name\nPOINT (1 2),north\n"))

	if err := wells.Encode(context.Background(), os.Stdout, polyq.As("csv"), polyq.Multi()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// WKT,name
	// "MULTIPOINT ((1 2))",north
}

func ExampleOpen() {
	bands, err := polyq.Open("testdata/bands.geojson", polyq.Where("ELEV_MIN >= 900"), polyq.Select("ELEV_MAX"), polyq.Workers(2))
	if err != nil {
		log.Panic(err)
	}
	defer bands.Close()
	schema, err := bands.Schema(context.Background())
	if err != nil {
		log.Panic(err)
	}
	count, err := bands.Count(context.Background())
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(count, schema.Fields[0].Name, bands.CRS().EPSG())
	// Output: 1 ELEV_MAX 32733
}

func ExampleFromReader() {
	const text = "name,across,up\nM\xfchle,500100,100\n"
	printTable(polyq.FromReader(strings.NewReader(text), polyq.Encoding("windows-1252"), polyq.GeometryColumns("across", "up")))
	// Output:
	// name,across,up
	// Mühle,500100,100
}

func ExampleFromFeatures() {
	well := geojson.NewFeature(orb.Point{20.44, -34.02})
	well.Properties["depth"] = 31
	printTable(polyq.FromFeatures(geojson.NewFeatureCollection().Append(well)))
	// Output:
	// depth
	// 31
}

func ExampleFromTable() {
	table := &loaders.Table{Geometries: []orb.Geometry{orb.Point{1, 2}}, Rows: [][]any{{"mill"}}}
	table.Fields = []loaders.Field{{Name: "well", Type: loaders.String}}
	printTable(polyq.FromTable(table))
	// Output:
	// well
	// mill
}

// A GeoPackage holds several layers. The program must import loaders/geopackage.
func ExampleLayerNames() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "farm.gpkg")

	err = errors.Join(
		sampleFields().Write(context.Background(), path, polyq.LayerName("fields")),
		sampleWells().Write(context.Background(), path, polyq.LayerName("wells")),
	)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(polyq.LayerNames(path))

	wells, err := polyq.Open(path, polyq.LayerName("wells"), polyq.SkipAttributes())
	if err != nil {
		log.Panic(err)
	}
	defer wells.Close()
	fmt.Println(wells.Count(context.Background()))
	// Output:
	// [fields wells] <nil>
	// 3 <nil>
}

func ExampleInvalid() {
	bowTie := []orb.Geometry{orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}}
	for _, policy := range []processor.Policy{polyq.Repair, polyq.Skip, polyq.Error, polyq.Trust} {
		count, err := polyq.FromGeometries(bowTie, polyq.Invalid(policy)).Count(context.Background())
		fmt.Println(policy, count, err != nil)
	}
	// Output:
	// repair 1 false
	// skip 0 false
	// error 0 true
	// trust 1 false
}

// The index changes the speed, and never the answer.
func ExampleIndexing() {
	fields := sampleFields(polyq.Indexing(processor.Eager(), processor.Index(kdb.New)))
	printTable(fields.Point(orb.Point{500250, 100}))
	// Output:
	// row_id,field,crop,tonnes
	// 1,east,wheat,14
}

func ExampleFeature() {
	for well, err := range sampleWells().Features(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(well.Row, well.ID, well.Geometry, well.Values)
		fmt.Println(well.Text("well"), well.Int("depth"), well.Float("depth")/2, well.Value("depth"))
		break
	}
	// Output:
	// 0 <nil> [500100 100] [mill 31]
	// mill 31 15.5 31
}

func ExampleLayer_Info() {
	info, err := sampleFields().Info(context.Background(), polyq.Units(polyq.Hectares))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(info.Features, info.Types, info.Vertices, info.Invalid, len(info.Fields))
	fmt.Println(info.Area, info.Length, *info.Bound)
	// Output:
	// 2 map[Polygon:2] 10 0 3
	// 6 0 {[500000 0] [500300 200]}
}

func ExampleProgress() {
	var done, total int
	report := polyq.Progress(func(d, t int) { done, total = d, t })
	joined := polyq.Join(sampleWells(), sampleFields(), polyq.Within)
	if _, err := joined.Count(context.Background(), report); err != nil {
		log.Fatal(err)
	}
	stats := joined.Stats()
	fmt.Println(done, "of", total, "wells gave", stats.Features, "pairs, of", stats.Candidates, "candidates")
	// Output: 3 of 3 wells gave 2 pairs, of 2 candidates
}

// A job reports what was wrong with it when its result is asked for.
func ExampleOption() {
	_, err := polyq.Dissolve(sampleFields(), polyq.FlatEnds()).Count(context.Background())
	fmt.Println(errors.Is(err, polyq.ErrArgument))
	// Output: true
}
