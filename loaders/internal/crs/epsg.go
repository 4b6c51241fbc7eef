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
// the IOGP. It is in many small entries, so that a look-up unpacks little. Each is lines of "key,value":
//
//   - The entry named code/codesPerEntry maps a code to its ESRI WKT or, for a system with heights,
//     to the code of its horizontal part.
//   - The entry "names" maps an ESRI name, as normalizeName leaves it, to its code.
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

// lookUp returns the value for a key in an entry of epsgZip, or "".
func lookUp(entry, key string) string {
	lines, _ := fs.ReadFile(epsgFiles(), entry) // no entry means no such codes
	_, rest, _ := strings.Cut(string(lines), "\n"+key+",")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

// wktOf returns the ESRI WKT of an EPSG code, or "", and the code that it belongs to. Heights are
// dropped on reading, so a system that has them stands for its horizontal part.
func wktOf(code int) (wkt string, horizontal int) {
	valueOf := func(code int) string { return lookUp(strconv.Itoa(code/codesPerEntry), strconv.Itoa(code)) }
	value := valueOf(code)
	if part, err := strconv.Atoi(value); err == nil {
		return valueOf(part), part
	}
	return value, code
}

// codeOf returns the EPSG code with an ESRI name, or 0.
func codeOf(name string) int {
	code, _ := strconv.Atoi(lookUp("names", normalizeName(name)))
	return code
}
