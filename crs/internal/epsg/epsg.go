// Package epsg looks things up in an embedded extract of the EPSG Geodetic Parameter Dataset, which is owned by the
// International Association of Oil & Gas Producers (IOGP) and used under its terms, https://epsg.org/terms-of-use.html.
// It also has ESRI's systems, from its Projection Engine Database Documentation, under the Apache License 2.0.
//
// The extract is a zip of many small entries, so that a look-up unpacks little, and nothing until it is asked for.
// An entry is lines of fields parted by tabs, the first of which is the key:
//
//	systems/N  the two-dimensional systems with codes from 200 N; for one with heights, the code of its horizontal part
//	prj/N      their ESRI WKT
//	names      their ESRI names, now and formerly, in lower-case letters and digits, with their codes
//	esri/N     the WKT of ESRI's own systems, with codes from 200 N; esri/names is as names
//	wholes     the systems with heights, with the codes of their horizontal and vertical parts
//	verticals  vertical systems, with their datums, units, directions, ESRI WKT and former names
//	axes       the units and axes of systems
//	methods    projection methods, with their parameters
//	datums     datums, with their ellipsoids, prime meridians and other names
//	shifts     transformations between datums
//
// Angles are in degrees and lengths in metres, unless a field says otherwise.
package epsg

import (
	"archive/zip"
	_ "embed"
	"io/fs"
	"strconv"
	"strings"
	"sync"
)

//go:generate ./generate.py

//go:embed epsg.zip
var archive string

var files = sync.OnceValue(func() fs.FS {
	files, err := zip.NewReader(strings.NewReader(archive), int64(len(archive)))
	if err != nil {
		panic("crs: the embedded EPSG table is damaged: " + err.Error())
	}
	return files
})

var unpacked struct {
	sync.Mutex
	entries map[string]string
}

// entry returns the text of an entry, which starts with a line break, or "" if there is no such entry.
func entry(name string) string {
	unpacked.Lock()
	defer unpacked.Unlock()
	if text, ok := unpacked.entries[name]; ok {
		return text
	}
	text, err := fs.ReadFile(files(), name)
	if err != nil {
		return ""
	}
	if unpacked.entries == nil {
		unpacked.entries = map[string]string{}
	}
	unpacked.entries[name] = string(text)
	return unpacked.entries[name]
}

// A row is the fields of a line that have not been read yet.
type row []string

// find returns the fields after the key in an entry's first line with that key, or nil.
func find(name, key string) row {
	_, rest, found := strings.Cut(entry(name), "\n"+key+"\t")
	if !found {
		return nil
	}
	line, _, _ := strings.Cut(rest, "\n")
	return strings.Split(line, "\t")
}

// readAll reads each line of an entry.
func readAll[T any](name string, read func(row) T) []T {
	var all []T
	for line := range strings.SplitSeq(strings.Trim(entry(name), "\n"), "\n") {
		all = append(all, read(strings.Split(line, "\t")))
	}
	return all
}

func (r *row) text() string {
	field := (*r)[0]
	*r = (*r)[1:]
	return field
}

func (r *row) code() int {
	code, _ := strconv.Atoi(r.text())
	return code
}

func (r *row) number() float64 {
	x, _ := strconv.ParseFloat(r.text(), 64)
	return x
}

// numbers reads all the fields that are left.
func (r *row) numbers() []float64 {
	var all []float64
	for len(*r) > 0 {
		all = append(all, r.number())
	}
	return all
}

func (r *row) area() Area {
	sides := row(strings.Fields(r.text()))
	return Area{West: sides.number(), South: sides.number(), East: sides.number(), North: sides.number()}
}
