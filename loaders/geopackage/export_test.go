package geopackage

import "testing"

// LowerLimits lets a test reach them sooner.
func LowerLimits(t *testing.T) {
	steps, temporary := stepAllowance, temporaryAllowance
	t.Cleanup(func() { stepAllowance, temporaryAllowance = steps, temporary })
	stepAllowance.free = 1_000_000
	temporaryAllowance.free = 8 << 20
}
