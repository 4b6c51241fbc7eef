//go:build !purego

package geom

import "testing"

func TestKernelsWithoutAVX2(t *testing.T) {
	defer func(had bool) { useAVX2 = had }(useAVX2)
	useAVX2 = false
	TestKernelsEqualTheirDefinitions(t)
}
