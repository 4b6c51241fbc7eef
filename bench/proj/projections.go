package main

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/crs"
)

// A score is the worst that the systems of one method did, in metres.
type score struct {
	accepted, refused int
	unconfirmed       int // of those accepted
	forward           float64
	back              float64 // from PROJ's image to the point that it came from
	backFromPROJ      float64 // from PROJ's image to where PROJ takes it back
}

// departures has the methods in which PROJ departs from EPSG's formulas, each with the version that mends it. The tests of
// package crs hold those to EPSG's worked examples instead.
var departures = map[string]int{
	"Lambert Conic Conformal (2SP Belgium)":      never, // it leaves out the rotation
	"Equidistant Cylindrical":                    908,   // it takes a sphere
	"Lambert Azimuthal Equal Area (Spherical)":   902,   // it takes the ellipsoid
	"Lambert Cylindrical Equal Area (Spherical)": 908,
}

const (
	never       = math.MaxInt
	plateCarree = 32662 // which EPSG defines for a sphere, and PROJ since 9.8 does not
)

// checkProjections projects the corners of each system's area of use and points within it, and takes PROJ's images back.
func checkProjections(systems []listing) {
	scores := map[string]*score{}
	var accepted, unconfirmed, all int
	for _, l := range systems {
		if !l.projected {
			continue
		}
		if scores[l.method] == nil {
			scores[l.method] = &score{}
		}
		all++
		if _, err := crs.Parse(l.name()).LonLat(); err != nil {
			scores[l.method].refused++
			note("%v", err)
			continue
		}
		accepted++
		scores[l.method].check(l)
	}
	fmt.Printf("%-45s %8s %11s %7s %11s %11s %20s\n", "method", "accepted", "unconfirmed", "refused", "forward, mm", "back, mm", "from PROJ's back, mm")
	for _, method := range slices.Sorted(maps.Keys(scores)) {
		s := scores[method]
		unconfirmed += s.unconfirmed
		fmt.Printf("%-45s %8d %11d %7d %11.5f %11.5f %20.5f\n",
			method, s.accepted, s.unconfirmed, s.refused, s.forward/millimetre, s.back/millimetre, s.backFromPROJ/millimetre)
	}
	share := 100 * float64(accepted) / float64(all)
	fmt.Printf("%d of %d projected systems are accepted: %.2f%%; PROJ cannot confirm %d of them\n", accepted, all, share, unconfirmed)
	if share < 99.5 && *every == 1 {
		fail("fewer than 99.5%% are accepted")
	}
}

func (s *score) check(l listing) {
	s.accepted++
	system := create(l.name())
	base := system.base()
	theirs := operation(base, system, nil)
	if theirs == nil || projRelease() < departures[l.method] || l.code == plateCarree && projRelease() >= 908 {
		s.unconfirmed++
		note("%s (%s): PROJ lacks its method, or departs from it", l.name(), l.method)
		return
	}
	points := inUnitsOf(base, append(scatter(l.area, 21, l.code), l.area.ToRing()[:4]...))
	images := slices.Clone(points)
	theirs.forward(images)
	returned := slices.Clone(images)
	theirs.back(returned)

	from, to := crs.Parse(base.id()), crs.Parse(l.name())
	if to.EPSG() == 3857 { // under its retired code it rests on a sphere, which is only WGS 84 in disguise
		from = crs.Parse("EPSG:4326")
	}
	there := workload.Must(crs.NewTransformation(from, to, orb.Bound{})).Point
	home := workload.Must(crs.NewTransformation(to, from, orb.Bound{})).Point
	var forward, back float64
	for i, p := range points {
		if math.IsInf(images[i][0], 0) {
			fail("%s: PROJ refuses %v", l.name(), p)
			continue
		}
		forward = max(forward, metresOff(there, p, images[i], to))
		back = max(back, metresOff(home, images[i], p, from))
		s.backFromPROJ = max(s.backFromPROJ, metresOff(home, images[i], returned[i], from))
	}
	if !(max(forward, back) <= millimetre) {
		fail("%s (%s): %.4g m off forward, and %.4g m back", l.name(), l.method, forward, back)
	}
	s.forward = max(s.forward, forward)
	s.back = max(s.back, back)
}
