package geom_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
)

func TestACancelledSplitEndsAtItsNextPoll(t *testing.T) {
	const lines = 200
	var across, down orb.MultiLineString
	for i := range lines {
		at := float64(i)
		across = append(across, orb.LineString{{-1, at}, {lines, at}})
		down = append(down, orb.LineString{{at, -1}, {at, lines}})
	}
	a, b := awkward.Shape(across), awkward.Shape(down)
	polls := 0
	splitter := geom.Splitter{Cancelled: func() bool {
		polls++
		return false
	}}
	onA, _ := splitter.Split(a, b)
	assert.Len(t, onA, lines*(lines+1))
	assert.Greater(t, polls, lines*lines/2000)

	polls = 0
	splitter.Cancelled = func() bool {
		polls++
		return true
	}
	onA, _ = splitter.Split(a, b)
	assert.Empty(t, onA)
	assert.LessOrEqual(t, polls, 2)
}
