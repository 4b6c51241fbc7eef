package main

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
)

var dialects = []string{"GDAL", "ESRI", "WKT2", "WKT2:2015", "PROJJSON"}

var ids = regexp.MustCompile(`,(AUTHORITY|ID)\[[^\]]*\]|,"id":\{[^}]*\}`)

// A tally counts the verdicts of crs.Compare.
type tally struct{ same, uncertain, different int }

func (t *tally) add(a, b crs.System) (same bool) {
	same, certain := crs.Compare(a, b)
	switch {
	case same:
		t.same++
	case certain:
		t.different++
	default:
		t.uncertain++
	}
	return same
}

func (t *tally) print(title string) {
	fmt.Printf("%-42s %7d %9d %9d\n", title, t.same, t.uncertain, t.different)
}

// checkNames compares each system, as PROJ writes it in each dialect, with its own code and with the codes next to it,
// which are the ones most like it.
func checkNames(systems []listing) {
	slices.SortFunc(systems, func(a, b listing) int { return a.code - b.code })
	objects := make([]*object, len(systems))
	coded := make([]crs.System, len(systems))
	for i, l := range systems {
		objects[i] = create(l.name())
		coded[i] = crs.Parse(l.name())
	}
	fmt.Printf("%-42s %7s %9s %9s\n", "", "same", "uncertain", "different")
	for _, dialect := range dialects {
		var withID, withoutID, others tally
		for i, l := range systems {
			text := objects[i].text(dialect)
			if text == "" {
				continue
			}
			bare := crs.Parse(ids.ReplaceAllString(text, ""))
			sameWith := withID.add(crs.Parse(text), coded[i])
			if !withoutID.add(bare, coded[i]) || !sameWith {
				note("%s is not itself as %s", l.name(), text)
			}
			for j := max(0, i-2); j < min(len(systems), i+3); j++ {
				if j != i && others.add(bare, coded[j]) && !objects[i].equivalent(objects[j]) && !alikeInPROJ(l, objects[i], objects[j]) {
					fail("%s in %s passes for %s", l.name(), dialect, systems[j].name())
				}
			}
		}
		withID.print(dialect + " with ids, against its code")
		withoutID.print(dialect + " without ids, against its code")
		others.print(dialect + " without ids, against other codes")
		if all := withoutID.same + withoutID.uncertain + withoutID.different; min(withID.same, withoutID.same) < all*995/1000 {
			fail("over 0.5%% are not recognised in %s", dialect)
		}
	}
	checkWriting(systems, objects, coded)
}

// alikeInPROJ reports whether PROJ leaves a point where it is, within 2 cm, on the way from system a to b.
func alikeInPROJ(l listing, a, b *object) bool {
	project, between := operation(a.base(), a, nil), operation(a, b, nil)
	if project == nil || between == nil {
		return false
	}
	points := inUnitsOf(a.base(), []orb.Point{l.area.Center()})
	project.forward(points)
	before := points[0]
	between.forward(points)
	unchanged := func(p orb.Point) (orb.Point, error) { return p, nil }
	return metresOff(unchanged, before, points[0], crs.Parse(l.name())) < 0.02
}

// checkWriting has PROJ read the PROJJSON that we write for each code.
func checkWriting(systems []listing, objects []*object, coded []crs.System) {
	equivalent := 0
	for i, l := range systems {
		text := coded[i].PROJJSON()
		switch read := create(text); {
		case read == nil:
			fail("%s: PROJ cannot read %s", l.name(), text)
		case objects[i].equivalent(read):
			equivalent++
		default:
			note("%s is another system to PROJ as %s", l.name(), text)
		}
	}
	fmt.Printf("PROJ finds our PROJJSON equivalent to the code for %d of %d systems\n", equivalent, len(systems))
}
