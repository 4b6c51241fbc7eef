package polyq_test

import (
	"context"
	"database/sql"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
)

//go:embed testdata/bands.geojson
var files embed.FS

func ExampleOpenFS() {
	bands, err := polyq.OpenFS(files, "testdata/bands.geojson")
	if err != nil {
		log.Panic(err)
	}
	defer bands.Close()
	fmt.Println(bands.CRS().EPSG())
	// Output: 32733
}

func ExampleLayer_Load() {
	fields := sampleFields()
	if err := fields.Load(context.Background()); err != nil {
		log.Fatal(err)
	}
	printTable(fields.Point(orb.Point{500250, 100}, polyq.WhereArgs("crop = ?", "wheat")))
	// Output:
	// row_id,field,crop,tonnes
	// 1,east,wheat,14
}

// Structs in, joined with zones, structs out.
func ExampleFromStructs() {
	type Well struct {
		Name  string
		Place orb.Point
	}
	type Sited struct{ Name, Field string }
	wells := polyq.FromStructs([]Well{{"mill", orb.Point{500100, 100}}, {"ford", orb.Point{500250, 100}}})
	for well, err := range polyq.Scan[Sited](context.Background(), polyq.Join(wells, sampleFields(), polyq.Within)) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(well.Name, "is in the", well.Field, "field")
	}
	// Output:
	// mill is in the west field
	// ford is in the east field
}

// The sequence would as a rule call Next and Scan of sql.Rows. This geometry is a point as PostGIS sends it.
func ExampleFromSeq() {
	type Well struct {
		Depth    sql.NullInt64 `polyq:"depth"`
		Geometry []byte
	}
	wells := polyq.FromSeq(func(yield func(Well, error) bool) {
		yield(Well{sql.NullInt64{Int64: 31, Valid: true}, []byte("0101000020797F00000000000010861E410000000000005940")}, nil)
	})
	defer wells.Close()
	fmt.Println(wells.CRS())
	printTable(polyq.Join(wells, sampleFields(polyq.Select("field")), polyq.Within))
	// Output:
	// EPSG:32633
	// left_id,right_id,depth,field
	// 0,0,31,west
}

// A well outside all fields has a null for the crop.
func ExampleScan() {
	type Well struct {
		Name string `polyq:"well"`
		Crop sql.NullString
		orb.Point
	}
	joined := polyq.Join(sampleWells(), sampleFields(), polyq.Within, polyq.KeepUnmatched())
	for well, err := range polyq.Scan[Well](context.Background(), joined) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(well.Name, well.X(), well.Crop.Valid)
	}
	// Output:
	// mill 500100 true
	// ford 500250 true
	// ridge 501300 false
}

func ExampleKeep() {
	licensed := map[string]bool{"mill": true, "ridge": true}
	printTable(polyq.Keep(sampleWells(), func(f polyq.Feature) bool { return licensed[f.Text("well")] }))
	// Output:
	// well,depth
	// mill,31
	// ridge,60
}

func ExampleCompute() {
	printTable(polyq.Compute(sampleWells(), "code", func(f polyq.Feature) string { return strings.ToUpper(f.Text("well")[:2]) }))
	// Output:
	// well,depth,code
	// mill,31,MI
	// ford,12,FO
	// ridge,60,RI
}

func ExampleFeature_GeoJSON() {
	for well, err := range sampleWells().At(orb.Point{500100, 100}) {
		if err != nil {
			log.Fatal(err)
		}
		text, err := json.Marshal(well.GeoJSON())
		fmt.Println(string(text), err)
	}
	// Output:
	// {"type":"Feature","geometry":{"type":"Point","coordinates":[500100,100]},"properties":{"depth":31,"well":"mill"}} <nil>
}

// A geofence that is updated while it is asked. The harbour grows, and the boat is in it at every moment.
func ExampleNewSet() {
	fences, err := polyq.NewSet[string, int](polyq.AssumeCRS("EPSG:4326"))
	if err != nil {
		log.Fatal(err)
	}
	if err := fences.Put("harbour", orb.Point{15, 50}.Bound().Pad(0.01), 5); err != nil {
		log.Fatal(err)
	}
	updated := make(chan error)
	go func() { updated <- fences.Put("harbour", orb.Point{15, 50}.Bound().Pad(0.02), 5) }()
	for name, knots := range fences.At(orb.Point{15.005, 50}) {
		fmt.Println(name, "has a limit of", knots, "knots")
	}
	fmt.Println("the update gave", <-updated)
	// Output:
	// harbour has a limit of 5 knots
	// the update gave <nil>
}

// sampleFences returns two fences in longitude and latitude, with their speed limits.
func sampleFences() *polyq.Set[string, int] {
	fences, err := polyq.NewSet[string, int](polyq.AssumeCRS("EPSG:4326"))
	if err == nil {
		err = errors.Join(fences.Put("harbour", orb.Point{15, 50}.Bound().Pad(0.01), 5), fences.Put("sound", orb.Point{15, 50}.Bound().Pad(0.1), 12))
	}
	if err != nil {
		log.Fatal(err)
	}
	return fences
}

func ExampleSet_Put() {
	fences := sampleFences()
	if err := fences.Put("harbour", orb.Point{15, 50}, 3); err != nil {
		log.Fatal(err)
	}
	fmt.Println(fences.Get("harbour"))
	// Output: [15 50] 3 true
}

// The body of a loop may change the set.
func ExampleSet_Delete() {
	fences := sampleFences()
	for name, knots := range fences.All() {
		if knots > 10 {
			fences.Delete(name)
		}
	}
	fmt.Println(fences.Len())
	// Output: 1
}

func ExampleSet_At() {
	for name, knots := range sampleFences().At(orb.Point{15, 50}) {
		fmt.Println(name, knots)
	}
	// Output:
	// harbour 5
	// sound 12
}

func ExampleSet_Region() {
	crossed, err := sampleFences().Region(orb.LineString{{14, 50.05}, {16, 50.05}})
	if err != nil {
		log.Fatal(err)
	}
	for name := range crossed {
		fmt.Println(name)
	}
	// Output: sound
}

func ExampleSet_Nearest() {
	near, err := sampleFences().Nearest(orb.Point{15, 50.02}, 5, polyq.Distance(2*polyq.Kilometre))
	if err != nil {
		log.Fatal(err)
	}
	for _, fence := range near {
		fmt.Printf("%s %.0f m\n", fence.Key, fence.Distance)
	}
	// Output:
	// sound 0 m
	// harbour 1112 m
}
