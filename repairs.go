package polyq

import (
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/internal/wording"
)

const (
	// drasticChange is the share of its area by which a repair may change a feature without being named.
	drasticChange = 0.1
	// maxNamedRepairs is how many repairs of each kind a warning names.
	maxNamedRepairs = 10
)

// drasticRepairs is the repairs that a user should look at.
type drasticRepairs struct {
	emptied, resized repairList
}

// repairList names the first repairs of one kind, and counts all.
type repairList struct {
	named []string
	count int
}

func (l *repairList) add(m repairList) {
	room := maxNamedRepairs - len(l.named)
	l.named = append(l.named[:len(l.named):len(l.named)], m.named[:min(room, len(m.named))]...)
	l.count += m.count
}

func (d *drasticRepairs) add(e drasticRepairs) {
	d.emptied.add(e.emptied)
	d.resized.add(e.resized)
}

// consider notes the repair of a row, if it is drastic.
func (d *drasticRepairs) consider(row int, given, repaired orb.Geometry) {
	if inventory.Vertices(repaired) == 0 {
		d.emptied.add(repairList{[]string{fmt.Sprint("nothing is left of row ", row)}, 1})
		return
	}
	before, after := apparentArea(given), apparentArea(repaired)
	if math.Abs(after-before) > drasticChange*before {
		d.resized.add(repairList{[]string{fmt.Sprintf("the area of row %d went from %.6g to %.6g", row, before, after)}, 1})
	}
}

// String returns clauses to append to a warning.
func (d drasticRepairs) String() string {
	var text strings.Builder
	for _, list := range []repairList{d.emptied, d.resized} {
		for _, clause := range list.named {
			text.WriteString("; " + clause)
		}
		if more := list.count - len(list.named); more > 0 {
			text.WriteString(", and likewise " + wording.Count(more, "other row"))
		}
	}
	return text.String()
}

// apparentArea returns the area that a GIS shows for a geometry, valid or not: each polygon's shell less its holes.
func apparentArea(g orb.Geometry) float64 {
	area := 0.0
	switch g := g.(type) {
	case orb.Ring:
		if len(g) > 0 {
			area = planar.Area(g)
		}
	case orb.Polygon:
		for i, ring := range g {
			if i == 0 {
				area += apparentArea(ring)
			} else {
				area -= apparentArea(ring)
			}
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			area += apparentArea(polygon)
		}
	case orb.Collection:
		for _, member := range g {
			area += apparentArea(member)
		}
	}
	return math.Abs(area)
}
