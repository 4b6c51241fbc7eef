package draw

// The sequential and diverging palettes are ColorBrewer's, by Cynthia Brewer (https://colorbrewer2.org/), less their
// palest or darkest colours. The categorical ones are Paul Tol's (https://personal.sron.nl/~pault/), without their
// grey, which here stands for "other" and "no value". Readers who are colour-blind can tell the colours of each apart.

import (
	"maps"
	"slices"
)

// A scheme is the kind of values that a palette is made for.
type scheme uint8

const (
	sequential  scheme = iota // from light to dark, so that it reads in grey too
	diverging                 // dark at both ends, and light in the middle
	categorical               // in no order
)

type palette struct {
	scheme  scheme
	colours []colour
}

// muted is the palette of categories and of whole layers, unless another is chosen. Its lighter colours come first.
var muted = [...]colour{0x88ccee, 0xcc6677, 0xddcc77, 0x44aa99, 0xaa4499, 0x999933, 0x117733, 0x882255, 0x332288}

var palettes = map[string]palette{
	"orange":     {sequential, []colour{0xfff7bc, 0xfee391, 0xfec44f, 0xfe9929, 0xec7014, 0xcc4c02, 0x993404}},
	"blue":       {sequential, []colour{0xedf8b1, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x253494}},
	"purple":     {sequential, []colour{0xfde0dd, 0xfcc5c0, 0xfa9fb5, 0xf768a1, 0xdd3497, 0xae017e, 0x7a0177}},
	"green":      {sequential, []colour{0xd9f0a3, 0xaddd8e, 0x78c679, 0x41ab5d, 0x238443, 0x006837}},
	"blue_red":   {diverging, []colour{0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b}},
	"brown_teal": {diverging, []colour{0x8c510a, 0xbf812d, 0xdfc27d, 0xf6e8c3, 0xf5f5f5, 0xc7eae5, 0x80cdc1, 0x35978f, 0x01665e}},
	"muted":      {categorical, muted[:]},
	"light":      {categorical, []colour{0x77aadd, 0xee8866, 0xeedd88, 0xffaabb, 0x99ddff, 0x44bb99, 0xbbcc33, 0xaaaa00}},
}

// PaletteNames returns the names that [Palette] takes.
func PaletteNames() []string { return slices.Sorted(maps.Keys(palettes)) }

// step returns the i-th of n colours. Unless they are categorical, they are spread evenly from end to end.
func (p palette) step(i, n int) colour {
	switch {
	case p.scheme == categorical:
		return p.colours[i%len(p.colours)]
	case n == 1:
		return p.at(0.5)
	}
	return p.at(float64(i) / float64(n-1))
}

// at returns the colour at a share of the way from the first to the last.
func (p palette) at(share float64) colour {
	at := share * float64(len(p.colours)-1)
	stop := min(int(at), len(p.colours)-2)
	return p.colours[stop].towards(p.colours[stop+1], at-float64(stop))
}

// shades returns the colours of n rising classes, of which so many lie below zero, and so many above. If there are
// both, a diverging palette has its middle at zero.
func (p palette) shades(n, below, above int) []colour {
	shades := make([]colour, n)
	deepest := float64(max(below, above))
	for i := range shades {
		switch {
		case p.scheme != diverging || below == 0 || above == 0:
			shades[i] = p.step(i, n)
		case i < below:
			shades[i] = p.at(0.5 - 0.5*float64(below-i)/deepest)
		default:
			shades[i] = p.at(0.5 + 0.5*float64(i+1+above-n)/deepest)
		}
	}
	return shades
}

// A colourist hands out colours so that the layers of a map differ for as long as there are any left.
type colourist struct {
	chosen               palette // for all values; it has no colours if none is chosen
	colours, inks, ramps int     // how many have been handed out
}

// colour returns one for a whole layer.
func (c *colourist) colour() colour {
	c.colours++
	return muted[(c.colours-1)%len(muted)]
}

// overprint returns one for a whole layer that lies over coloured polygons. It is dark, so as not to be taken for theirs.
func (c *colourist) overprint() colour {
	inks := []colour{0x555555, 0x332288, 0x882255, 0x117733}
	c.inks++
	return inks[(c.inks-1)%len(inks)]
}

// forNumbers returns the palette for a layer's numbers.
func (c *colourist) forNumbers() palette {
	if c.chosen.colours != nil {
		return c.chosen
	}
	ramps := []string{"orange", "blue", "purple"}
	c.ramps++
	return palettes[ramps[(c.ramps-1)%len(ramps)]]
}

// forCategories returns the palette for so many categories of a layer.
func (c *colourist) forCategories(n int) palette {
	if c.chosen.colours != nil {
		return c.chosen
	}
	next := c.colours % len(muted)
	c.colours += min(n, len(muted))
	return palette{categorical, slices.Concat(muted[next:], muted[:next])}
}
