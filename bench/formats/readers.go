package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"time"

	orbjson "github.com/paulmach/orb/geojson"
	tidwall "github.com/tidwall/geojson"
	shapefile "github.com/twpayne/go-shapefile"

	"github.com/polyq/polyq/loaders"
)

// A reader loads a file and returns its number of features.
type reader func(path string) (int, error)

func readWithPolyq(path string) (int, error) {
	t, err := loaders.Read(path)
	if err != nil {
		return 0, err
	}
	return t.Len(), nil
}

func readInBatches(path string) (int, error) {
	r, err := loaders.Open(path)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	count := 0
	for batch, err := range r.Batches(0) {
		if err != nil {
			return 0, err
		}
		count += batch.Len()
	}
	return count, nil
}

func readWithGoShapefile(path string) (int, error) {
	s, err := shapefile.Read(strings.TrimSuffix(path, ".shp"), &shapefile.ReadShapefileOptions{DBF: &shapefile.ReadDBFOptions{SkipBrokenFields: true}})
	if err != nil {
		return 0, err
	}
	return s.NumRecords(), nil
}

func readWithOrb(path string) (int, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	fc, err := orbjson.UnmarshalFeatureCollection(text)
	if err != nil {
		return 0, err
	}
	return len(fc.Features), nil
}

// readWithTidwall builds no index, and leaves the properties as text, as that package does.
func readWithTidwall(path string) (int, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	object, err := tidwall.Parse(string(text), &tidwall.ParseOptions{})
	if err != nil {
		return 0, err
	}
	return len(object.(tidwall.Collection).Children()), nil
}

// best returns the least time of some runs in milliseconds, with Go and its collector held to some threads.
func best(read reader, path string, features, threads int) (float64, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	least := math.Inf(1)
	// Short readings are repeated for a while, since one of them is easily disturbed.
	for run, begun := 0, time.Now(); run < *runs || time.Since(begun) < 200*time.Millisecond; run++ {
		runtime.GC()
		start := time.Now()
		count, err := read(path)
		least = min(least, time.Since(start).Seconds()*1000)
		if err != nil {
			return 0, err
		}
		if count != features {
			return 0, fmt.Errorf("%s: read %d features, not %d", path, count, features)
		}
	}
	return least, nil
}
