package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"strings"
)

// A peer is a reader to compare with.
type peer struct {
	name string
	read reader
}

func compare(layers []layer, ext string, peers ...peer) error {
	if !slices.Contains(extensions, ext) {
		return nil
	}
	fmt.Print("| file | MB | polyq | polyq, all cores |")
	for _, p := range peers {
		fmt.Printf(" %s |", p.name)
	}
	fmt.Printf("\n| --- |%s\n", strings.Repeat(" ---: |", 3+len(peers)))
	for _, l := range layers {
		path := l.stem + ext
		info, errSize := os.Stat(path)
		ours, errOne := best(readWithPolyq, path, l.features, 1)
		parallel, errAll := best(readWithPolyq, path, l.features, runtime.NumCPU())
		if err := errors.Join(errSize, errOne, errAll); err != nil {
			return err
		}
		row := fmt.Sprintf("| %s | %.1f | %.1f | %.1f |", l.name+ext, float64(info.Size())/1e6, ours, parallel)
		for _, p := range peers {
			if theirs, err := best(p.read, path, l.features, 1); err != nil {
				log.Printf("%s on %s: %v", p.name, l.name+ext, err)
				row += " fails |"
			} else {
				row += fmt.Sprintf(" %.1f (%.1fx) |", theirs, theirs/ours)
			}
		}
		fmt.Println(row)
	}
	fmt.Println()
	return nil
}

func scale(small, large layer) error {
	fmt.Printf("| format | how | %d parcels | %d parcels | ratio |\n", small.features, large.features)
	fmt.Println("| --- | --- | ---: | ---: | ---: |")
	for _, ext := range extensions {
		for _, how := range []peer{{"whole", readWithPolyq}, {"in batches", readInBatches}} {
			a, errSmall := best(how.read, small.stem+ext, small.features, 1)
			b, errLarge := best(how.read, large.stem+ext, large.features, 1)
			if err := errors.Join(errSmall, errLarge); err != nil {
				return err
			}
			fmt.Printf("| %s | %s | %.1f | %.1f | %.1f |\n", ext, how.name, a, b, b/a)
		}
	}
	return nil
}
