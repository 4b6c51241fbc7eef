// Command stress overlays awkward polygons for as long as asked, and has GEOS check every result.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/awkward"
	"github.com/polyq/polyq/internal/oracle"
	"github.com/polyq/polyq/overlay"
)

var rules = map[overlay.Mode]func(in []bool) bool{
	overlay.Intersection:        func(in []bool) bool { return in[0] && in[1] },
	overlay.Union:               func(in []bool) bool { return in[0] || in[1] },
	overlay.Difference:          func(in []bool) bool { return in[0] && !in[1] },
	overlay.SymmetricDifference: func(in []bool) bool { return in[0] != in[1] },
}

var overlays, geosRejects, geosFails, geosWrong int

func main() {
	duration := flag.Duration("for", time.Minute, "how long to run")
	seed := flag.Int("seed", 0, "the first seed")
	flag.Parse()
	for began := time.Now(); time.Since(began) < *duration; *seed++ {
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
	fmt.Printf("GEOS failed on %d, had another area that rationals refute on %d, and called %d results invalid.\n", geosFails, geosWrong, geosRejects)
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
		geosRejects++
		log.Printf("seed %d: GEOS rejects %s", seed, wkt.MarshalString(result))
	}
	area, slack := awkward.Shape(result).Area(), 8*awkward.Slack(a, b)
	theirs, ok := geos.OverlayArea(mode, a, b)
	switch {
	case ok && math.Abs(theirs-area) <= slack:
	case math.Abs(oracle.Area(rules[mode], a, b)-area) > slack:
		fail("the area is wrong")
	case ok:
		geosWrong++
	default:
		geosFails++
	}
	return result
}
