package main

import (
	"math"
	"math/rand/v2"

	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1989, 1)) }

// plopOnUniformKeys repeats table 1 of the PLOP paper. Cost and utilisation swing with each doubling
// of the file, so both are averaged over its growth.
func plopOnUniformKeys() {
	table("PLOP hashing: 30,000 uniform keys, 10 to a page",
		"control", "accesses, mean over growth", "at the end", "% full, mean over growth", "at the end")
	growPLOP("load 1", plop.Options{PageSize: 10})
	growPLOP("utilisation 0.65", plop.Options{PageSize: 10, Control: plop.Utilisation, Expand: 0.65})
}

func growPLOP(name string, o plop.Options) {
	const total, every = 30_000, 250
	r, file := seeded(), points.NewFile(plop.Method(o), 2)
	var keys []points.Key
	var accesses, utilisation, meanAccesses, meanUtilisation float64
	for id := range total {
		keys = append(keys, points.Key{r.Float64(), r.Float64()})
		file.Insert(id, keys[id])
		if len(keys)%every != 0 {
			continue
		}
		pages := 0
		for _, key := range keys {
			_, read := file.Exact(nil, key)
			pages += read
		}
		accesses, utilisation = float64(pages)/float64(len(keys)), 100*file.Usage().Utilisation()
		meanAccesses += accesses * every / total
		meanUtilisation += utilisation * every / total
	}
	row(name, beside(3, meanAccesses, 1.04), fixed(3, accesses), beside(1, meanUtilisation, 64.8), fixed(1, utilisation))
}

func correlated(c float64) func(*rand.Rand) points.Key {
	return func(r *rand.Rand) points.Key {
		s, t := r.Float64(), r.Float64()
		return points.Key{c*s + (1-c)*t, (1-c)*s + c*t}
	}
}

// geometric draws each bit of a coordinate by itself: 0 with the given probability.
func geometric(zero float64) func(*rand.Rand) points.Key {
	return func(r *rand.Rand) (key points.Key) {
		for axis := range 2 {
			for bit := 1; bit <= 52; bit++ {
				if r.Float64() >= zero {
					key[axis] += math.Ldexp(1, -bit)
				}
			}
		}
		return key
	}
}

// keyFiles are those of tables 4 and 5 of the thesis. The figures are for the grid file, the buddy
// tree and the packed buddy tree; the accesses are those of its 20 queries A3.
var keyFiles = []struct {
	name                  string
	key                   func(*rand.Rand) points.Key
	utilisation, accesses [3]float64
}{
	{"Kor(0.5), the diagonal", correlated(0.5), [3]float64{35, 70.4, 72.8}, [3]float64{19878, 9642, 9362}},
	{"Kor(0.6)", correlated(0.6), [3]float64{61.5, 63, 66.2}, [3]float64{10388, 10169, 9781}},
	{"Kor(0.7)", correlated(0.7), [3]float64{61.5, 63, 66.3}, [3]float64{10498, 10386, 9997}},
	{"Kor(0.8)", correlated(0.8), [3]float64{73.3, 75, 77}, [3]float64{8230, 8137, 8009}},
	{"Kor(0.9)", correlated(0.9), [3]float64{62.4, 66.3, 71.2}, [3]float64{8431, 7901, 7603}},
	{"Kor(1.0), uniform", correlated(1), [3]float64{70.1, 70.1, 74.2}, [3]float64{6666, 6715, 6472}},
	{"Geo(0.3)", geometric(0.3), [3]float64{61.7, 61.3, 74.4}, [3]float64{5771, 5790, 5081}},
	{"Geo(0.2)", geometric(0.2), [3]float64{50.4, 51.1, 74.4}, [3]float64{3232, 3359, 2658}},
	{"Geo(0.1)", geometric(0.1), [3]float64{37.3, 42.2, 69.7}, [3]float64{1794, 1649, 1212}},
}

// buddyOnSkewedKeys gives accesses as a share of the grid file's, since their number depends on where
// the thesis's 20 windows happened to fall.
func buddyOnSkewedKeys() {
	methods := [3]points.Method{
		grid.Method(grid.Options{PageSize: 50, RootSize: 1 << 20}),
		buddy.Method(buddy.Options{PageSize: 50}),
		buddy.Method(buddy.Options{PageSize: 50, Packed: true}),
	}
	table("Buddy hash tree: 100,000 keys, 50 to a page, square windows of area 0.1",
		"keys", "grid, % full", "buddy, % full", "packed, % full", "buddy ÷ grid accesses", "packed ÷ grid accesses")
	for _, f := range keyFiles {
		cells := []string{f.name}
		var accesses [3]float64
		for i, method := range methods {
			r, file := seeded(), points.NewFile(method, 2)
			for id := range 100_000 {
				file.Insert(id, f.key(r))
			}
			side := math.Sqrt(0.1)
			for range 200 {
				x, y := r.Float64()*(1-side), r.Float64()*(1-side)
				_, pages := file.Range(nil, points.Key{x, y}, points.Key{x + side, y + side})
				accesses[i] += float64(pages)
			}
			cells = append(cells, beside(1, 100*file.Usage().Utilisation(), f.utilisation[i]))
		}
		for i := 1; i < len(methods); i++ {
			cells = append(cells, beside(2, accesses[i]/accesses[0], math.Round(100*f.accesses[i]/f.accesses[0])/100))
		}
		row(cells...)
	}
}
