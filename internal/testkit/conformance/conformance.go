// Package conformance reads the XML test files of the JTS and GEOS projects.
package conformance

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
)

// Check is one operation of one case.
type Check struct {
	Name    string // file and description
	Op      string
	A, B    orb.Geometry
	Pattern string // of a relate
	Want    string
}

// Matches reports whether the nine characters of a DE-9IM fit the pattern of a relate.
func (c Check) Matches(matrix string) bool {
	for i, want := range []byte(c.Pattern) {
		if want != '*' && want != matrix[i] && (want != 'T' || matrix[i] == 'F') {
			return false
		}
	}
	return true
}

// unring makes a linear ring the line that it is. Only its validity is that of a polygon.
func unring(g orb.Geometry) orb.Geometry {
	if ring, ok := g.(orb.Ring); ok {
		return orb.LineString(ring)
	}
	return g
}

type run struct {
	Cases []struct {
		Desc string `xml:"desc"`
		A    string `xml:"a"`
		B    string `xml:"b"`
		Ops  []struct {
			Name    string `xml:"name,attr"`
			First   string `xml:"arg1,attr"`
			Pattern string `xml:"arg3,attr"`
			Want    string `xml:",chardata"`
		} `xml:"test>op"`
	} `xml:"case"`
}

// Checks returns every check of the shared conformance files.
func Checks(tb testing.TB) []Check {
	tb.Helper()
	files, err := filepath.Glob(filepath.Join(testenv.Shared(tb, "conformance"), "*.xml"))
	require.NoError(tb, err)
	var checks []Check
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(tb, err)
		var r run
		require.NoError(tb, xml.Unmarshal(data, &r), file)
		for _, c := range r.Cases {
			for _, op := range c.Ops {
				a, b := WKT(c.A), WKT(c.B)
				if op.First == "B" {
					a, b = b, a
				}
				if op.Name != "isValid" {
					a, b = unring(a), unring(b)
				}
				name := filepath.Base(file) + ": " + strings.TrimSpace(c.Desc)
				checks = append(checks, Check{name, op.Name, a, b, op.Pattern, strings.TrimSpace(op.Want)})
			}
		}
	}
	return checks
}
