package main

import (
	_ "embed"
	"strings"
)

//go:embed partitions.py
var partitionsScript string

// onPartitions times a window that meets 4 of the 1,000 files in a folder of Parquet.
func onPartitions() {
	window := []string{"10.5", "10.5", "11.5", "11.5"}
	duckDB := func(step string) (megabytes float64) {
		_, megabytes, _ = run(*python, append([]string{"-c", partitionsScript, step, folder}, window...)...)
		return megabytes
	}
	duckDB("write")
	duckDBHeader()
	args := []string{"query", path("tiles"), "--window", strings.Join(window, ",")}
	duckDBRow("window on 1,000 partitions", args, func() float64 { return duckDB("run") })
	duckDB("compare")
}
