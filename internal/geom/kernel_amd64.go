//go:build !purego

package geom

import "golang.org/x/sys/cpu"

// Each kernel jumps to its Go version in kernel.go unless useAVX2 is set. Testing that in the assembly
// saves a call.
var useAVX2 = cpu.X86.HasAVX2

//go:noescape
func boxesMeeting(boxes []Box, window Box) uint

//go:noescape
func squaresToBoxes(squares *[fanout]float64, boxes []Box, window Box)

//go:noescape
func chainMeeting(chain []Point, window Box) uint

//go:noescape
func bound(points []Point) Box

//go:noescape
func boundRuns(boxes []Box, line []Point)

//go:noescape
func union(boxes []Box) Box

//go:noescape
func scanPath(line []Point) (area, size float64, repeats bool)
