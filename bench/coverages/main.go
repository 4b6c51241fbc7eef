// Command coverages times the jobs on coverages beside those of GEOS 3.14, on one thread, and has GEOS check the results.
// With -fields it overlays the two registers of fields instead, with and without snapping.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
)

var (
	only   = flag.String("run", "", "run only the layers that match this `regexp`")
	fields = flag.String("fields", "", "the `folder` of fields2018.gpkg and fields2019.gpkg")
	side   = flag.Float64("side", 0, "take only the fields in a square of so many `metres`, at a corner")
)

// A layer is polygons, with the distances that suit them, in the unit of their coordinates.
type layer struct {
	name       string
	source     workload.Source
	snap, gaps float64
	tolerance  float64 // to simplify by; 0 for a layer that is neither simplified nor rounded
}

func main() {
	workload.Check(flag.Set("turns", "1"))
	flag.Parse()
	if *fields != "" {
		overlayFields()
		return
	}
	if !geos.HasCoverages {
		log.Fatalf("GEOS %s has no functions for coverages; this needs 3.14", geos.Version())
	}
	runtime.GOMAXPROCS(1)
	const metre = 1e-5 // about, in degrees
	surveyedAgain := jittered(func() []orb.Geometry { return workload.Large("communes")()[:3000] }, metre)
	workload.Header("layer", "job", "GEOS, ms", "polyq, ms", "GEOS / polyq")
	for _, l := range []layer{
		{name: "communes", source: workload.Large("communes"), tolerance: 200 * metre},
		{name: "cantons", source: workload.Large("cantons")},
		{name: "counties", source: workload.Real("counties")},
		{name: "parcels", source: workload.Real("parcels")},
		{name: "3,000 shifted communes", source: surveyedAgain, gaps: 10 * metre},
		{name: "3,000 shifted communes, snapped", source: surveyedAgain, snap: 5 * metre, gaps: 10 * metre},
	} {
		if regexp.MustCompile(*only).MatchString(l.name) {
			l.compare()
		}
	}
	fmt.Printf("\nGEOS %s. Times are those of the processor. Those of polyq include making the layer and validating each row.\n", geos.Version())
}

// jittered returns the geometries, each shifted by its own normal error.
func jittered(source workload.Source, deviation float64) workload.Source {
	return func() []orb.Geometry {
		random := rand.New(rand.NewPCG(1, 1))
		geometries := source()
		for _, g := range geometries {
			x, y := deviation*random.NormFloat64(), deviation*random.NormFloat64()
			geom.EachPolygon(g, func(polygon orb.Polygon) {
				for _, ring := range polygon {
					for i, p := range ring {
						ring[i] = orb.Point{p[0] + x, p[1] + y}
					}
				}
			})
		}
		return geometriesOf(polyq.FromGeometries(geometries)) // which repairs them
	}
}

func (l layer) compare() {
	geometries := geometriesOf(polyq.FromGeometries(l.source()))
	given := geos.NewCollection(geometries)
	defer given.Free()

	var theirs, ours bool
	l.row("validate", func() { theirs = given.CoverageIsValid() }, func() {
		ours = workload.Must(polyq.Validate(polyq.FromGeometries(geometries), polyq.Coverage()).Count(context.Background())) == 0
	})
	if theirs && !ours { // GEOS also refuses a vertex on a neighbour's edge, which is no overlap
		log.Panicf("%s: polyq finds a fault, and GEOS none", l.name)
	}

	var cleaned []orb.Geometry
	l.row("clean", func() {
		if result, ok := given.CoverageClean(l.snap, l.gaps); ok {
			result.Free()
		}
	}, func() {
		cleaned = geometriesOf(polyq.Clean(polyq.FromGeometries(geometries), polyq.Snap(l.snap), polyq.Gaps(l.gaps)))
	})
	l.mustBeCoverage("cleaned", cleaned)
	if l.tolerance > 0 {
		l.simplify(cleaned)
	}
}

// row times a job in GEOS and in polyq.
func (l layer) row(job string, theirs, ours func()) {
	seconds := func(f func()) float64 {
		return workload.Medians(func() []float64 { return []float64{workload.CPUTime(f)} })[0]
	}
	peer, own := seconds(theirs), seconds(ours)
	workload.Row(l.name, job, workload.Millis(peer), workload.Millis(own), fmt.Sprintf("%.1fx", peer/own))
}

func (l layer) mustBeCoverage(what string, geometries []orb.Geometry) {
	result := geos.NewCollection(geometries)
	defer result.Free()
	if !result.CoverageIsValid() || slices.ContainsFunc(geometries, func(g orb.Geometry) bool { return !geos.Valid(g) }) {
		log.Panicf("%s: GEOS does not accept the %s layer", l.name, what)
	}
}

// geometriesOf returns those of the rows that have one.
func geometriesOf(l *polyq.Layer) (geometries []orb.Geometry) {
	for f, err := range l.Features(context.Background()) {
		workload.Check(err)
		if f.Geometry != nil {
			geometries = append(geometries, f.Geometry)
		}
	}
	return geometries
}
