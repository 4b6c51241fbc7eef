package landscape

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const (
	// Step is the height of a band, in metres.
	Step = 50
	// Lowest is the foot of the lowest band, in metres: a multiple of Step.
	Lowest = 100
	// Highest is the top of the highest band.
	Highest = 950

	// ticks is the number of height units in a metre. Samples are odd numbers of ticks and contours
	// even ones, so no contour passes through a sample, and no two rings ever touch.
	ticks = 20
)

// terrain is a square grid of heights, in ticks, row by row from the south.
type terrain struct {
	cells   int // along one side, which has one sample more
	heights []int32
	survey  survey
}

func (l Landscape) terrain(resolution int) *terrain {
	t := &terrain{cells: max(resolution, 1)}
	raw := make([]float64, 0, t.stride()*t.stride())
	// A finer grid shows both more hills and more of each.
	r, cellsPerHill := l.random(forTerrain), 4*math.Sqrt(float64(t.cells))
	for y := range t.stride() {
		for x := range t.stride() {
			raw = append(raw, relief(r, float64(x)/cellsPerHill, float64(y)/cellsPerHill))
		}
	}
	low, high := slices.Min(raw), slices.Max(raw)
	t.heights = make([]int32, len(raw))
	for i, h := range raw {
		t.heights[i] = int32(lerp((Lowest+10)*ticks, (Highest-10)*ticks, (h-low)/(high-low))) | 1
	}
	t.survey = l.survey(1 / float64(t.cells) / float64(t.steepest()))
	return t
}

// Heights returns the terrain in metres, row by row, on a grid with resolution cells and one more sample along a side.
func (l Landscape) Heights(resolution int) (heights []float64) {
	for _, h := range l.terrain(resolution).heights {
		heights = append(heights, float64(h)/ticks)
	}
	return heights
}

// relief sums octaves of noise, each turned against the last to hide the lattice. The coarse ones
// are folded, which makes ridges.
func relief(r random, x, y float64) float64 {
	sum, weight := 0.0, 1.0
	for octave := range 8 {
		x, y = float64(0.8*x)-float64(0.6*y)+0.37, float64(0.6*x)+float64(0.8*y)+0.71
		noise := r.fork(octave).noise(x, y)
		if octave == 1 || octave == 2 {
			noise = float64(-1.4 * math.Abs(noise))
		}
		sum += float64(weight * noise)
		x, y, weight = float64(2*x), float64(2*y), weight*0.48
	}
	return sum
}

func (t *terrain) stride() int { return t.cells + 1 }

// steepest returns the greatest difference between neighbouring samples.
func (t *terrain) steepest() int32 {
	most := int32(1)
	for i, h := range t.heights {
		if i%t.stride() > 0 {
			most = max(most, h-t.heights[i-1], t.heights[i-1]-h)
		}
		if below := i - t.stride(); below >= 0 {
			most = max(most, h-t.heights[below], t.heights[below]-h)
		}
	}
	return most
}

// link joins two neighbouring samples. It is twice the index of the first, plus one if it runs north
// rather than east.
type link int

// crossing returns where a link reaches the given height.
func (t *terrain) crossing(k link, height int32) orb.Point {
	from, north := int(k/2), k%2 == 1
	x, y := float64(from%t.stride()), float64(from/t.stride())
	towards := func(to int) float64 {
		return float64(height-t.heights[from]) / float64(t.heights[to]-t.heights[from])
	}
	if north {
		y += towards(from + t.stride())
	} else {
		x += towards(from + 1)
	}
	return t.survey.point(x/float64(t.cells), y/float64(t.cells))
}
