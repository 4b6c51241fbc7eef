package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
)

// writeTables writes PROJ's answers for a sample: the first system of each method with each unit and prime meridian, and
// some pairs of datums.
func writeTables(folder string, systems []listing) {
	var points, definitions strings.Builder
	fmt.Fprintf(&points, "# From PROJ %s, by bench/proj -table: two systems, and a point in each.\n", projVersion())
	fmt.Fprintf(&definitions, "# From PROJ %s, by bench/proj -table: a code, and its definition in some dialect, without ids.\n", projVersion())
	addPoint := func(from, to string, p, image orb.Point) {
		fmt.Fprintf(&points, "%s %s %.14g %.14g %.14g %.14g\n", from, to, p[0], p[1], image[0], image[1])
	}
	seen := map[string]bool{}
	isFirst := func(kind string) bool {
		first := !seen[kind]
		seen[kind] = true
		return first
	}
	for _, l := range systems {
		if !l.projected || l.retired {
			continue
		}
		ours := crs.Parse(l.name())
		if _, err := ours.LonLat(); err != nil && l.method != "Krovak" && l.method != "Cassini-Soldner" {
			continue
		}
		system := create(l.name())
		base := system.base()
		if isFirst(fmt.Sprint(l.method, base.meridian() == 0)) {
			for _, dialect := range []string{"GDAL", "ESRI", "WKT2", "PROJJSON"} {
				if text := system.text(dialect); text != "" {
					fmt.Fprintf(&definitions, "%s %s\n", l.name(), ids.ReplaceAllString(text, ""))
				}
			}
		}
		kind := fmt.Sprint(l.method, ours.Unit(), base.meridian(), l.area.Center().Lat() > 0)
		if _, err := ours.LonLat(); err != nil || !isFirst(kind) && l.code != 2056 { // Switzerland's azimuth is a case of its own
			continue
		}
		sample := inUnitsOf(base, scatter(l.area, 2, l.code))
		images := slices.Clone(sample)
		operation(base, system, nil).forward(images)
		for i := range sample {
			addPoint(base.id(), l.name(), sample[i], images[i])
		}
	}
	datums := []int{4149, 4150, 4230, 4248, 4267, 4272, 4277, 4284, 4289, 4299, 4301, 4313, 4314, 4807, 4806, 4202, 4618, 4181}
	for _, c := range shiftCases(slices.DeleteFunc(systems, func(l listing) bool { return !slices.Contains(datums, l.code) })) {
		if c.operation != nil {
			addPoint(c.from, c.to, c.point, c.image)
		}
	}
	for name, text := range map[string]string{"points.txt": points.String(), "definitions.txt": definitions.String()} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
