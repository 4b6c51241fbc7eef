package crs

import (
	"archive/zip"
	_ "embed"
	"io/fs"
	"strconv"
	"strings"
	"sync"
)

//go:generate ./generate.py

// epsgZip holds the two-dimensional systems of the EPSG Geodetic Parameter Dataset, which belongs to
// the IOGP. It is in many small entries, so that a look-up unpacks little.
//
//go:embed epsg.zip
var epsgZip string

const codesPerEntry = 200

var epsgFiles = sync.OnceValue(func() fs.FS {
	files, err := zip.NewReader(strings.NewReader(epsgZip), int64(len(epsgZip)))
	if err != nil {
		panic("crs: the embedded EPSG table is damaged: " + err.Error())
	}
	return files
})

func lookUp(entry, key string) string {
	lines, _ := fs.ReadFile(epsgFiles(), entry) // no entry means no such codes
	_, rest, _ := strings.Cut(string(lines), "\n"+key+",")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

// wktOf returns the ESRI WKT of an EPSG code, or "", and the code that it belongs to. Heights are
// dropped on reading, so a system that has them stands for its horizontal part.
func wktOf(code int) (wkt string, horizontal int) {
	entry := func(code int) string { return lookUp(strconv.Itoa(code/codesPerEntry), strconv.Itoa(code)) }
	wkt = entry(code)
	if part, err := strconv.Atoi(wkt); err == nil {
		return entry(part), part
	}
	return wkt, code
}

// codeOf returns the EPSG code with an ESRI name, or 0.
func codeOf(name string) int {
	code, _ := strconv.Atoi(lookUp("names", squeeze(name)))
	return code
}
