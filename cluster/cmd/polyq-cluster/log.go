package main

import (
	"fmt"
	"os"

	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

func warn(warnings []loaders.Warning) {
	for _, w := range warnings {
		printWarning(wording.Line(w.String()))
	}
}

func printWarning(text string) { fmt.Fprintln(os.Stderr, "polyq-cluster: warning:", text) }
