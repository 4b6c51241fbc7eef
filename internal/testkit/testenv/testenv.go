// Package testenv finds the files that tests read.
package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// root is the folder of the checkout. Tests and benchmarks start in it, or below it.
var root = findRoot()

func findRoot() string {
	folder, _ := os.Getwd()
	for folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "testdata", "version1.polyq")); err == nil {
			return folder
		}
		folder = filepath.Dir(folder)
	}
	_, file, _, _ := runtime.Caller(0) // a built benchmark may be run from anywhere
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Root returns a path below the root of the checkout.
func Root(elem ...string) string { return filepath.Join(root, filepath.Join(elem...)) }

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
