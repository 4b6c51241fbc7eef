package geom_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
)

func TestRelateConformance(t *testing.T) {
	var splitter geom.Splitter
	checked := 0
	for _, c := range conformance.Checks(t) {
		if c.Op != "relate" {
			continue
		}
		got := splitter.Relate(awkward.Shape(c.A), awkward.Shape(c.B)).String()
		assert.Equal(t, c.Want, strconv.FormatBool(c.Matches(got)), "%s: got %s, pattern %s", c.Name, got, c.Pattern)
		checked++
	}
	assert.Greater(t, checked, 500)
}

func TestDistanceConformance(t *testing.T) {
	checked := 0
	for _, c := range conformance.Checks(t) {
		if c.Op != "distance" {
			continue
		}
		want, err := strconv.ParseFloat(c.Want, 64)
		require.NoError(t, err)
		assert.InDelta(t, want, geom.Distance(awkward.Shape(c.A), awkward.Shape(c.B)), 1e-12, c.Name)
		checked++
	}
	assert.Positive(t, checked)
}

func TestValidityConformance(t *testing.T) {
	checked := 0
	for _, c := range conformance.Checks(t) {
		if c.Op == "isValid" {
			assert.Equal(t, c.Want == "false", geom.Validate(c.A) != nil, c.Name)
			checked++
		}
	}
	assert.Greater(t, checked, 800)
}
