// Package testenv finds the files that tests read.
package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// Root returns a path below the root of the checkout.
func Root(elem ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..", filepath.Join(elem...))
}

// Shared returns a path below the folder of real layers and right answers that lies beside the
// checkout. Where it is absent, the test skips, or fails under CI=true.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	path := Root("..", "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			tb.Fatalf("CI needs the reference data: %v", err)
		}
		tb.Skipf("no reference data beside the checkout: %v", err)
	}
	return path
}

// Rounds returns how often a property test runs: n times, or n times POLYQ_ROUNDS for a longer run by hand.
func Rounds(n int) int {
	factor, _ := strconv.Atoi(os.Getenv("POLYQ_ROUNDS"))
	return n * max(factor, 1)
}
