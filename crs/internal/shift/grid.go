package shift

// A grid leads between a local datum and a wider one, mostly a modern one. It serves a job that starts or ends on the
// local datum, and Helmert shifts lead on from the wider one.
//
// Which datums those are is not always plain, since a file has 8 letters of free text for each. So a grid is known by the
// name that EPSG has for its file, or else by those letters, and failing both by its ellipsoids alone, with a warning.

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs/internal/definition"
	"github.com/polyq/polyq/crs/internal/epsg"
	"github.com/polyq/polyq/internal/wording"
)

// A gridStep takes a point through a grid, in one of its directions. It returns NaNs for one that is outside.
type gridStep func(lon, lat float64) (float64, float64)

// A reading is a pair of datums that a grid may be meant for.
type reading struct {
	local, wider definition.Datum
	out, home    gridStep // from the local datum, and to it
	accuracy     float64
}

// readings returns those of EPSG, the most accurate first, or else that of the grid's own header.
func (g *Grid) readings() []reading {
	between := func(from, to definition.Datum, accuracy float64) reading {
		if from.Geocentric() && !to.Geocentric() {
			return reading{local: to, wider: from, out: g.back, home: g.forward, accuracy: accuracy}
		}
		return reading{local: from, wider: to, out: g.forward, home: g.back, accuracy: accuracy}
	}
	var all []reading
	for _, s := range epsg.Shifts() {
		if !strings.EqualFold(s.NTv2, filepath.Base(g.Path)) {
			continue
		}
		if from, to := definition.DatumOf(s.From), definition.DatumOf(s.To); from.SameEllipsoid(g.from) && to.SameEllipsoid(g.to) {
			all = append(all, between(from, to, s.Accuracy))
		}
	}
	if len(all) == 0 {
		return []reading{between(g.from, g.to, math.Inf(1))}
	}
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(a.accuracy, b.accuracy) })
	return all
}

// Datums names those that the grid leads between.
func (g *Grid) Datums() (local, wider string) {
	r := g.readings()[0]
	return nameOf(r.local), nameOf(r.wider)
}

// mayBe reports whether two datums are the same, or have one ellipsoid and nothing else to tell by.
func mayBe(a, b definition.Datum) bool {
	return a.SameEllipsoid(b) && (a.Listed == nil || b.Listed == nil || definition.CompareDatums(a, b) == definition.Same)
}

// readingFor returns the one that leads from a local datum, and if possible straight to another. It reports false if none does.
func (g *Grid) readingFor(local, other definition.Datum) (reading, bool) {
	fitting := slices.DeleteFunc(g.readings(), func(r reading) bool { return !mayBe(r.local, local) })
	if i := slices.IndexFunc(fitting, func(r reading) bool { return mayBe(r.wider, other) && other.ToWGS84 == nil }); i >= 0 {
		fitting[i].wider = other
		return fitting[i], true
	}
	if len(fitting) == 0 {
		return reading{}, false
	}
	r := fitting[0]
	if r.wider.Listed == nil && r.wider.Geocentric() {
		r.wider = definition.DatumOf(epsg.WGS84)
	}
	return r, r.wider.Listed != nil
}

// between returns the shift from one system to another by way of the grid, or nil if that is for other datums.
func (g *Grid) between(from, to definition.System) (s *Shift, err error) {
	local := from.Datum
	r, outwards := g.readingFor(from.Datum, to.Datum)
	if outwards {
		from = definition.System{Datum: r.wider}
	} else if homewards, ok := g.readingFor(to.Datum, from.Datum); ok {
		local, r = to.Datum, homewards
		to = definition.System{Datum: r.wider}
	} else {
		return nil, nil
	}
	if s, err = byHelmert(from, to, g.places()); err != nil {
		return nil, err
	}
	if s.Grid, s.Accuracy = g, s.Accuracy+r.accuracy; outwards {
		s.first = r.out
	} else {
		s.last = r.home
	}
	if r.local.Listed == nil {
		s.warn(fmt.Sprintf("the grid %s is for a datum that is not known, %q, which is taken for %.80s", g.Path, r.local.Name, nameOf(local)))
	}
	return s, nil
}

// places returns longitudes and latitudes that are spread over the coarsest sub-grid.
func (g *Grid) places() []orb.Point {
	s := g.parts[len(g.parts)-1]
	west, north := s.east-float64(s.columns-1)*s.lonStep, s.south+float64(s.rows-1)*s.latStep
	const degree = definition.Degree
	return Spread(orb.Bound{Min: orb.Point{west / degree, s.south / degree}, Max: orb.Point{s.east / degree, north / degree}})
}

// adviceOn returns the end of a sentence that names some of EPSG's grids, and says where and how to use each.
func adviceOn(grids []leg) string {
	var choices []string
	for _, grid := range grids {
		use := fmt.Sprintf("give the file %s to %s", grid.NTv2, gridOption())
		if grid.NTv2 == "" {
			use = "it is in another format than NTv2"
		}
		choices = append(choices, fmt.Sprintf("for %q, %s (EPSG:%d, good to %.4g m)", grid.Region, use, grid.Code, grid.Accuracy))
	}
	return "needs a grid: " + strings.Join(choices, "; ")
}

func gridOption() string { return wording.Option("polyq.DatumGrid", "--grid") }
