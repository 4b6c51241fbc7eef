package draw

import (
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

// scaleBar draws a bar of a round length, from the left margin with its top at y, and returns its bottom.
func (p *page) scaleBar(f *frame, y int) int {
	if p.metresPerUnit == nil || f.span == 0 {
		return y
	}
	centre := middle(f.extent.Orb())
	metres := p.metresPerUnit(centre)
	inMetres := metres > 0
	perPixel := f.half / f.span * 2
	if inMetres {
		perPixel *= metres
	}
	length := roundDown(perPixel * float64(f.width) / 4)
	pixels := length / perPixel
	if !(pixels > 1 && pixels < maxWidth) { // the extent is at the limits of the doubles
		return y
	}

	label := lengthText(length) + " units"
	if inMetres && length >= 1000 {
		label = lengthText(length/1000) + " km"
	} else if inMetres {
		label = lengthText(length) + " m"
	}
	if inMetres && math.Abs(p.metresPerUnit(orb.Point{centre[0], f.extent.MaxY})/metres-1) > 0.05 {
		label += ", east to west at the middle of the map"
	}
	baseline := y + margin + noteFont.size/2
	end := margin + int(math.Round(pixels))
	p.printf(`<polyline points="%d,%d %[1]d,%[3]d %[4]d,%[3]d %[4]d,%[2]d" fill="none" stroke="%[5]s" stroke-width="1.5"/>`+"\n",
		margin, baseline-noteFont.size/2, baseline, end, ink)
	p.text(end+margin/2, baseline, f.width-end-arrowRoom, noteFont, label)
	return baseline
}

// roundDown returns the greatest of 1, 2 and 5 times a power of ten that is no more than x.
func roundDown(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= x {
			return digit * power
		}
	}
	return power
}

// lengthText leaves out the digits that only rounding has made.
func lengthText(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }
