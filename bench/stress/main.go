// Command stress overlays awkward polygons and has GEOS check every result.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/overlay"
)

var overlays, geosFails, geosWrong int

func main() {
	seeds := flag.Int("seeds", 3000, "how many seeds to try; each gives 24 overlays")
	seed := flag.Int("from", 0, "the first seed")
	flag.Parse()
	for end := *seed + *seeds; *seed < end; *seed++ {
		src := awkward.New(*seed, 6+*seed%23)
		a := orb.Geometry(src.Polygons(4 + *seed%13))
		pool := []orb.Geometry{a, src.Polygons(8), workload.Must(overlay.UnionAll(src.Spikes(2 + *seed%9)))}
		for range 2 {
			pool = append(pool, workload.Must(overlay.Repair(src.Twin(a))))
		}
		for range 6 {
			a, b := pool[src.IntN(len(pool))], pool[src.IntN(len(pool))]
			for _, mode := range []overlay.Mode{overlay.Intersection, overlay.Union, overlay.Difference, overlay.SymmetricDifference} {
				pool = append(pool, check(*seed, mode, a, b))
			}
		}
	}
	fmt.Printf("%d overlays up to seed %d: each valid, and with the right area.\n", overlays, *seed)
	fmt.Printf("GEOS failed on %d, and had another area, which rationals refute, on %d.\n", geosFails, geosWrong)
}

func check(seed int, mode overlay.Mode, a, b orb.Geometry) orb.Geometry {
	overlays++
	result := workload.Must(overlay.Apply(mode, a, b))
	fail := func(what string) {
		log.Fatalf("seed %d, %s: %s\n%s", seed, mode, what, wkt.MarshalString(orb.Collection{a, b}))
	}
	if !awkward.Valid(result) {
		fail("the result is invalid")
	}
	if !geos.Valid(result) {
		fail("GEOS finds the result invalid")
	}
	area, slack := awkward.Shape(result).Area(), 8*awkward.Slack(a, b)
	theirs, ok := geos.OverlayArea(mode, a, b)
	switch {
	case ok && math.Abs(theirs-area) <= slack:
	case math.Abs(oracle.Area(oracle.Rules[mode], a, b)-area) > slack:
		fail("the area is wrong")
	case ok:
		geosWrong++
	default:
		geosFails++
	}
	return result
}
