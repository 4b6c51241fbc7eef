//go:build !amd64 || purego

package geom

func boxesMeeting(boxes []Box, window Box) uint { return boxesMeetingGo(boxes, window) }

func squaresToBoxes(squares *[fanout]float64, boxes []Box, window Box) {
	squaresToBoxesGo(squares, boxes, window)
}

func chainMeeting(chain []Point, window Box) uint { return chainMeetingGo(chain, window) }

func bound(points []Point) Box { return boundGo(points) }

func boundRuns(boxes []Box, line []Point) { boundRunsGo(boxes, line) }

func union(boxes []Box) Box { return unionGo(boxes) }

func scanPath(line []Point) (area, size float64, repeats bool) { return scanPathGo(line) }
