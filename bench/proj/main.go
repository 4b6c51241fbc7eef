// Command proj checks package crs against PROJ over the whole of EPSG, and times both on one thread.
// It fails if a figure that docs/coordinate-systems.md promises is missed.
//
//	go run ./proj [-every N] [-v] [names] [projections] [shifts] [speed]
//	go run ./proj -table ../crs/testdata
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
)

const millimetre = 0.001

var (
	verbose = flag.Bool("v", false, "also list the differences that are not failures")
	every   = flag.Int("every", 1, "check only every Nth projected system")
	failed  bool
)

func main() {
	table := flag.String("table", "", "write PROJ's answers for the tests of package crs into this folder, and check nothing")
	flag.Parse()
	var systems []listing
	for i, l := range listSystems() {
		if !l.projected || i%*every == 0 {
			systems = append(systems, l)
		}
	}
	if *table != "" {
		writeTables(*table, systems)
		return
	}
	checks := map[string]func([]listing){"names": checkNames, "projections": checkProjections, "shifts": checkShifts, "speed": timeBoth}
	chosen := flag.Args()
	if len(chosen) == 0 {
		chosen = []string{"names", "projections", "shifts", "speed"}
	}
	fmt.Println("PROJ", projVersion())
	for _, name := range chosen {
		if checks[name] == nil {
			log.Fatalf("there is no check called %q", name)
		}
		fmt.Printf("\n== %s\n", name)
		checks[name](systems)
	}
	if failed {
		os.Exit(1)
	}
}

func fail(format string, values ...any) {
	failed = true
	fmt.Printf("FAIL "+format+"\n", values...)
}

func note(format string, values ...any) {
	if *verbose {
		fmt.Printf("     "+format+"\n", values...)
	}
}

// scatter returns seeded points in a box.
func scatter(box orb.Bound, n, seed int) []orb.Point {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	points := make([]orb.Point, n)
	for i := range points {
		points[i][0] = box.Left() + random.Float64()*(box.Right()-box.Left())
		points[i][1] = box.Bottom() + random.Float64()*(box.Top()-box.Bottom())
	}
	return points
}

// inUnitsOf converts degrees from Greenwich, in place, to the coordinates of a geographic system.
func inUnitsOf(system *object, points []orb.Point) []orb.Point {
	perDegree := math.Pi / 180 / crs.Parse(system.id()).Unit()
	meridian := system.meridian()
	for i, p := range points {
		points[i] = orb.Point{math.Remainder(p.Lon()-meridian, 360) * perDegree, p.Lat() * perDegree}
	}
	return points
}

// metresOff returns how far f puts a point from where it should be in a system. An error is infinitely far.
func metresOff(f crs.Func, p, want orb.Point, system crs.System) float64 {
	got, err := f(p)
	if err != nil {
		return math.Inf(1)
	}
	dx := (got[0] - want[0]) * system.Unit()
	dy := (got[1] - want[1]) * system.Unit()
	if !system.Geographic() {
		return math.Hypot(dx, dy)
	}
	radius, _ := system.Ellipsoid()
	return radius * math.Hypot(math.Remainder(dx, 2*math.Pi)*math.Cos(want.Lat()*system.Unit()), dy)
}
