package draw

import (
	"fmt"
	"image/color"
	"math"
)

// colour is 0xRRGGBB.
type colour uint32

const (
	ink         colour = 0x1f2933
	white       colour = 0xffffff
	otherColour colour = 0xa9adb1
	nullColour  colour = 0xe6e6e6
)

// palette is for categories. It has no grey, which stands for "other" and "no value".
var palette = [...]colour{
	0x5b93c9, 0xf0a04b, 0x69b578, 0xdd6b66, 0xa488c9, 0xe8d25c, 0x63c5c5, 0xa97c5b, 0xf0a6c8, 0xb5cf62,
}

// ramps run from light to dark, so that they read in grey too. Layers take them in turn.
var ramps = [...]ramp{
	{0xfbe9a6, 0xf3a950, 0xd1573a, 0x7a1f3d},
	{0xcdeadb, 0x6cc0c4, 0x3380b8, 0x253078},
	{0xf3d9ec, 0xd393cb, 0x9a55ae, 0x4a2070},
}

type ramp [4]colour

// step returns the i-th of n colours that are spread evenly along the ramp.
func (r ramp) step(i, n int) colour {
	if n == 1 {
		return r[1]
	}
	at := float64(i*(len(r)-1)) / float64(n-1)
	stop := min(int(at), len(r)-2)
	return r[stop].towards(r[stop+1], at-float64(stop))
}

func (c colour) towards(d colour, share float64) colour {
	var mixed colour
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(c>>shift&0xff), float64(d>>shift&0xff)
		mixed |= colour(math.Round(from+float64((to-from)*share))) << shift
	}
	return mixed
}

// edge is the shade for outlines, and line that for lines: a pale fill is too faint for either.
func (c colour) edge() colour { return c.towards(ink, 0.6) }
func (c colour) line() colour { return c.towards(ink, 0.3) }

func (c colour) rgba() color.RGBA {
	return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 0xff}
}

func (c colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }
