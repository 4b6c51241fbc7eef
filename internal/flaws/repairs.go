package flaws

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/wording"
)

const (
	// drasticChange is the share of its area by which a repair may change a feature without being named.
	drasticChange = 0.1
	// maxNamedRepairs is how many repairs of each kind a warning names.
	maxNamedRepairs = 10
)

// Repairs names the first repairs of one kind, and counts all.
type Repairs struct {
	Named []Repair
	Count int
}

// A Repair is the change in a row's area.
type Repair struct {
	Row           int
	Before, After float64
}

func one(r Repair) Repairs { return Repairs{Named: []Repair{r}, Count: 1} }

func (r Repair) drastic() bool { return math.Abs(r.After-r.Before) > drasticChange*r.Before }

func (r Repair) emptied() string { return fmt.Sprint("nothing is left of row ", r.Row) }

func (r Repair) resized() string {
	return fmt.Sprintf("the area of row %d went from %.6g to %.6g", r.Row, r.Before, r.After)
}

// add adds the repairs of later rows, whose numbers count from first.
func (l *Repairs) add(later Repairs, first int) {
	l.Named = slices.Clip(l.Named) // a copy of l may share it
	room := maxNamedRepairs - len(l.Named)
	for _, repair := range later.Named[:min(room, len(later.Named))] {
		repair.Row += first
		l.Named = append(l.Named, repair)
	}
	l.Count += later.Count
}

// clauses returns text to append to a warning.
func (l Repairs) clauses(describe func(Repair) string) string {
	var text strings.Builder
	for _, repair := range l.Named {
		text.WriteString("; " + describe(repair))
	}
	if more := l.Count - len(l.Named); more > 0 {
		text.WriteString(", and likewise " + wording.Count(more, "other row"))
	}
	return text.String()
}

// apparentArea returns the area that a GIS shows for a geometry, valid or not: each polygon's shell less its holes.
func apparentArea(g orb.Geometry) float64 {
	area := 0.0
	geom.EachPolygon(g, func(rings orb.Polygon) {
		net := 0.0
		for i, ring := range rings {
			switch {
			case len(ring) == 0:
			case i == 0:
				net += math.Abs(planar.Area(ring))
			default:
				net -= math.Abs(planar.Area(ring))
			}
		}
		area += math.Abs(net)
	})
	return area
}
