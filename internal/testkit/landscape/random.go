package landscape

import "math"

// random is a SplitMix64 sequence. Forking one by a place gives that place numbers of its own, so
// that two neighbours agree on their border without either remembering the other.
type random uint64

// The independent uses of a seed.
const (
	forQuotas = iota
	forPlots
	forWarp
	forPegs
	forLandUse
	forTerrain
	forScatter
	forTowns
)

func (l Landscape) random(use int) random { return random(l.Seed).fork(use) }

func (r random) fork(key int) random {
	r = random(r.next() + uint64(key))
	return random(r.next())
}

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// below returns an integer in [0, n).
func (r *random) below(n int) int { return int(r.next() % uint64(n)) }

// between returns a number in [low, high].
func (r *random) between(low, high float64) float64 {
	return lerp(low, high, float64(r.next()>>11)/(1<<53))
}

// noise returns a smooth function of the plane, within [-1, 1], whose features are about 1 across.
func (r random) noise(x, y float64) float64 {
	left, bottom := math.Floor(x), math.Floor(y)
	corner := func(dx, dy int) float64 {
		at := r.fork(int(left) + dx).fork(int(bottom) + dy)
		return at.between(-1, 1)
	}
	s, t := ease(x-left), ease(y-bottom)
	return lerp(lerp(corner(0, 0), corner(1, 0), s), lerp(corner(0, 1), corner(1, 1), s), t)
}

func ease(t float64) float64 { return float64(t * t * (3 - float64(2*t))) }

func lerp(a, b, t float64) float64 { return a + float64(t*(b-a)) }
