package landscape

import (
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"
)

// Wear is how the contours of a printed sheet fall short of the true ones. Its lengths are in metres.
type Wear struct {
	Every  float64 // the mean length of a piece; zero leaves lines whole
	Gap    float64 // the least length that is left out between two pieces
	Margin float64 // how far, at most, a line stops short of the sheet's edge, measured along it
}

// Worn returns contours in pieces, in any order and direction. It cuts them at their vertices.
func (l Landscape) Worn(contours []Contour, w Wear) []Contour {
	r := rand.New(rand.NewPCG(l.Seed, 0))
	var pieces []Contour
	for _, c := range contours {
		line := c.Line
		if line[0] != line[len(line)-1] {
			line = line.Clone()
			for range 2 {
				line = line[max(min(within(line, w.Margin*r.Float64())-1, len(line)-2), 0):]
				line.Reverse()
			}
		}
		for len(line) > 1 {
			end, resume := len(line), len(line)
			if w.Every > 0 {
				end = max(within(line, w.Every*(0.5+r.Float64())), 2)
				resume = end - 1
				if w.Gap > 0 {
					resume += within(line[resume:], w.Gap)
				}
			}
			if resume >= len(line)-1 { // a label needs some line on both sides
				end, resume = len(line), len(line)
			}
			piece := line[:end].Clone()
			if r.IntN(2) == 0 {
				piece.Reverse()
			}
			pieces = append(pieces, Contour{piece, c.Elev})
			line = line[resume:]
		}
	}
	r.Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })
	return pieces
}

// within returns how many vertices lie no further along a line than a distance.
func within(line orb.LineString, distance float64) int {
	for i := 1; i < len(line); i++ {
		x, y := line[i][0]-line[i-1][0], line[i][1]-line[i-1][1]
		if distance -= math.Sqrt(float64(x*x) + float64(y*y)); distance < 0 {
			return i
		}
	}
	return len(line)
}
