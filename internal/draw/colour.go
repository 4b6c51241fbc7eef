package draw

import (
	"fmt"
	"image/color"
	"math"
)

// colour is 0xRRGGBB.
type colour uint32

const (
	ink          colour = 0x1f2933
	white        colour = 0xffffff
	otherColour  colour = 0xa9adb1
	nullColour   colour = 0xe6e6e6
	groundColour colour = 0xf4f2ec // of a first layer of polygons without values
)

func (c colour) towards(d colour, share float64) colour {
	var mixed colour
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(c>>shift&0xff), float64(d>>shift&0xff)
		mixed |= colour(math.Round(from+float64((to-from)*share))) << shift
	}
	return mixed
}

// edge returns the shade for the outline of a fill: darker, unless the fill is too dark for that to show.
func (c colour) edge() colour {
	if grey := color.GrayModel.Convert(c.rgba()).(color.Gray); grey.Y < 80 {
		return c.towards(white, 0.45)
	}
	return c.towards(ink, 0.6)
}

// line returns the shade for lines, for which a pale fill is too faint.
func (c colour) line() colour { return c.towards(ink, 0.3) }

func (c colour) rgba() color.RGBA {
	return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 0xff}
}

func (c colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }
