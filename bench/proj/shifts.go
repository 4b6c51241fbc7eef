package main

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
)

// A shiftCase is a point that PROJ has taken from one geographic system to another.
type shiftCase struct {
	from, to     string
	point, image orb.Point
	operation    *object // nil if PROJ has none without a grid
}

// shiftCases has, for each current geographic system, a place in its area, with WGS 84 and with the next system that is
// used there.
func shiftCases(systems []listing) []shiftCase {
	systems = slices.DeleteFunc(slices.Clone(systems), func(l listing) bool { return l.projected || l.retired || l.code == 4326 })
	var cases []shiftCase
	for i, l := range systems {
		place := scatter(l.area, 1, l.code)[0]
		if place[0] > 180 {
			place[0] -= 360
		}
		partners := []string{"EPSG:4326"}
		if j := slices.IndexFunc(systems[i+1:], func(m listing) bool { return m.area.Contains(place) && m.area.Right()-m.area.Left() < 360 }); j >= 0 {
			partners = append(partners, systems[i+1+j].name())
		}
		from := create(l.name())
		for _, partner := range partners {
			c := shiftCase{from: l.name(), to: partner, point: inUnitsOf(from, []orb.Point{place})[0]}
			if c.operation = operation(from, create(partner), new(place.Bound().Pad(1e-6))); c.operation != nil {
				image := []orb.Point{c.point}
				c.operation.forward(image)
				c.image = image[0]
			}
			cases = append(cases, c)
		}
	}
	return cases
}

func (c shiftCase) ours() (*crs.Transformation, error) {
	return crs.NewTransformation(crs.Parse(c.from), crs.Parse(c.to), c.point.Bound())
}

// checkShifts compares the choice of a datum shift and its result. Where the choices differ, ours has to be more accurate,
// or agree within the stated accuracies or the metre that draws no warning, or carry a warning.
func checkShifts(systems []listing) {
	var agree, asGood, warned, onlyPROJ, onlyOurs, neither int
	for _, c := range shiftCases(systems) {
		ours, err := c.ours()
		switch {
		case err != nil && c.operation == nil:
			neither++
			continue
		case err != nil:
			onlyPROJ++
			note("%s to %s: %v; PROJ has %s", c.from, c.to, err, c.operation.name())
			continue
		case c.operation == nil:
			onlyOurs++
			continue
		}
		off := metresOff(ours.Point, c.point, c.image, crs.Parse(c.to))
		report := fmt.Sprintf("%s to %s at %.3f: %.3f m from PROJ's %s, which states %g m; ours states %g m; %s",
			c.from, c.to, c.point, off, c.operation.name(), c.operation.accuracy(), ours.Accuracy, ours.Warning)
		switch {
		case off <= millimetre:
			agree++
		case ours.Warning != "":
			warned++
			note("%s", report)
		case off <= max(1, ours.Accuracy+c.operation.accuracy()) || ours.Accuracy < c.operation.accuracy():
			asGood++
			note("%s", report)
		default:
			fail("%s", report)
		}
	}
	fmt.Printf("%5d agree with PROJ within 1 mm\n", agree)
	fmt.Printf("%5d take another shift, which is more accurate or agrees within 1 m or the stated accuracies\n", asGood)
	fmt.Printf("%5d take another shift, with a warning\n", warned)
	fmt.Printf("%5d are refused, though PROJ has a shift\n", onlyPROJ)
	fmt.Printf("%5d are transformed, though PROJ has no shift for the place without a grid\n", onlyOurs)
	fmt.Printf("%5d are refused by both\n", neither)
}
