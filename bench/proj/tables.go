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

// esriSample has maps of the world and of the north, on WGS 84, by the methods that EPSG's systems lack.
var esriSample = []int{54003, 54008, 54009, 54010, 54011, 54012, 54013, 54014, 54015, 54016, 54017, 54021, 54024, 54026, 54027,
	54029, 54032, 54042, 54043, 54077, 54078, 102016, 102035}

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
		if _, err := ours.LonLat(); err != nil {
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
		theirs := operation(base, system, nil)
		if theirs == nil || departures[l.method] == never || !isFirst(kind) && l.code != 2056 { // Switzerland's azimuth is a case of its own
			continue
		}
		sample := inUnitsOf(base, scatter(l.area, 2, l.code))
		images := slices.Clone(sample)
		theirs.forward(images)
		for i := range sample {
			addPoint(base.id(), l.name(), sample[i], images[i])
		}
	}
	for _, code := range esriSample {
		name := fmt.Sprint("ESRI:", code)
		sample := scatter(orb.Bound{Min: orb.Point{-180, 5}, Max: orb.Point{180, 85}}, 2, code)
		if code/1000 == 54 {
			sample[1][1] *= -1
		}
		images := slices.Clone(sample)
		operation(create("EPSG:4326"), create(name), nil).forward(images)
		for i := range sample {
			addPoint("EPSG:4326", name, sample[i], images[i])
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
