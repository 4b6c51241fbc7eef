package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
	"github.com/polyq/polyq/spatialindex/rstar"
)

// rectangleFile is one of the files A1 to A4 of section 5.9 of the thesis. Its "extent" is read as
// the whole side, which comes nearer to the answers per query of table 7 than half the side does.
type rectangleFile struct {
	name         string
	centre, side func(*rand.Rand) float64
}

var rectangleFiles = [4]rectangleFile{
	{"A1", (*rand.Rand).Float64, func(r *rand.Rand) float64 { return 0.01 * r.Float64() }},
	{"A2", (*rand.Rand).Float64, func(r *rand.Rand) float64 { return 0.05 * r.Float64() }},
	{
		"A3", func(r *rand.Rand) float64 { return 0.5 + 0.2*r.NormFloat64() },
		func(r *rand.Rand) float64 { return min(r.ExpFloat64()*0.02/(2*math.Ln10), 0.02) },
	},
	{"A4", (*rand.Rand).Float64, func(r *rand.Rand) float64 { return -0.05 * math.Log10(1-0.9999*r.Float64()) / 4 }},
}

func (f rectangleFile) boxes(n int) (boxes []geom.Box) {
	for r, unit := seeded(), (geom.Box{MaxX: 1, MaxY: 1}); len(boxes) < n; {
		x, y, w, h := f.centre(r), f.centre(r), f.side(r)/2, f.side(r)/2
		if b := (geom.Box{MinX: x - w, MinY: y - h, MaxX: x + w, MaxY: y + h}); unit.Covers(b) {
			boxes = append(boxes, b)
		}
	}
	return boxes
}

func fill[I spatialindex.Dynamic](index I, boxes []geom.Box) I {
	for id, b := range boxes {
		index.Insert(id, b)
	}
	return index
}

func rstarUtilisation() {
	table("R*-tree: 100,000 boxes (published: 71 to 76% full)", "boxes", "% full, 32 to a page", "% full, 50 to a page")
	report := func(name string, boxes []geom.Box) {
		full := func(size int) string {
			return fixed(1, 100*fill(rstar.NewPaged(rstar.Options{PageSize: size}), boxes).Usage().Utilisation())
		}
		row(name, full(32), full(50))
	}
	for _, f := range rectangleFiles {
		report(f.name, f.boxes(100_000))
	}
	for _, set := range boxsets.All[1:3] {
		report(set.Name, set.Boxes(100_000))
	}
}

// thesisPage is the number of rectangles in 512 bytes, at four bytes for each coordinate and the id.
const thesisPage = 25

// techniquesOfTheThesis repeats tables 9 to 12. Its queries are stored boxes and their centres. The
// thesis sums the accesses of 20 of them; here the mean of 1,000 is multiplied by 20.
func techniquesOfTheThesis() {
	hashing := plop.Method(plop.Options{PageSize: thesisPage})
	tree := buddy.Method(buddy.Options{PageSize: thesisPage, Packed: true})
	type figures [4][3]float64
	rows := []struct {
		name      string
		technique technique
		method    points.Method
		published *figures
	}{
		{"V1 clipping", points.Clipping, hashing, &figures{{37, 27, 40}, {10, 28, 161}, {34, 24, 69}, {41, 28, 42}}},
		{"V2 overlapping", points.Overlapping, hashing, &figures{{53, 57, 64}, {53, 134, 176}, {60, 113, 146}, {64, 104, 133}}},
		{"V3 symmetric centre", symmetricCentre, hashing, &figures{{49, 730, 756}, {49, 992, 1158}, {44, 502, 584}, {58, 436, 479}}},
		{"V4 asymmetric centre", centre, hashing, &figures{{53, 38, 38}, {60, 578, 915}, {49, 226, 288}, {47, 344, 389}}},
		{"V5 multi-layer", points.MultiLayer, hashing, &figures{{43, 136, 151}, {18, 113, 244}, {46, 102, 157}, {56, 99, 120}}},
		{"V6 corner, packed buddy", corner, tree, &figures{{72, 253, 268}, {69, 344, 441}, {72, 343, 358}, {76, 277, 282}}},
		{"controlled clipping", func(m points.Method) spatialindex.Paged { return points.ControlledClipping(m, 0.025) }, hashing, nil},
		{"hybrid", func(m points.Method) spatialindex.Paged { return points.Hybrid(m, 0.025) }, hashing, nil},
	}
	table("Techniques: 10,000 boxes; % full / accesses of 20 point queries / of 20 windows", "", "A1", "A2", "A3", "A4")
	for _, r := range rows {
		cells := []string{r.name}
		for i, f := range rectangleFiles {
			boxes := f.boxes(10_000)
			index := fill(r.technique(r.method), boxes)
			var point, window int
			for _, b := range boxes[:1000] {
				point += accesses(index, b.Centre().Box())
				window += accesses(index, b)
			}
			cell := fmt.Sprintf("%.0f / %d / %d", 100*index.Usage().Utilisation(), point/50, window/50)
			if p := r.published; p != nil {
				cell += fmt.Sprintf(" (%g / %g / %g)", p[i][0], p[i][1], p[i][2])
			}
			cells = append(cells, cell)
		}
		row(cells...)
	}
}

func accesses(index spatialindex.Paged, window geom.Box) int {
	_, pages := index.Select(nil, spatialindex.Intersects.Range(window))
	return pages
}

type technique = func(points.Method) spatialindex.Paged

func corner(m points.Method) spatialindex.Paged { return points.Corner(m, points.Asymmetric) }

func centre(m points.Method) spatialindex.Paged { return points.Centre(m, points.Asymmetric) }

func symmetricCentre(m points.Method) spatialindex.Paged { return points.Centre(m, points.Symmetric) }
