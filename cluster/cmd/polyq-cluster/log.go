package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/polyq/polyq/cluster/internal/source"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

func warn(warnings []loaders.Warning) {
	for _, w := range warnings {
		printWarning(w.String())
	}
}

func printWarning(text string) {
	fmt.Fprintln(os.Stderr, "polyq-cluster: warning:", wording.Line(text))
}

// warnOfInputs prints what one machine has to say of the inputs, each file once.
func warnOfInputs(inputs []source.Input, assumed loaders.CRS) {
	takesAssumed := func(in source.Input) bool { return !plan.Overrules(in.Layout.CRS, assumed) }
	for i, in := range inputs {
		if i > 0 && in.Name == inputs[0].Name {
			continue
		}
		warnings := in.Warnings()
		if !slices.ContainsFunc(inputs, takesAssumed) {
			warnings = append(warnings, plan.UnusedSystem(in.Name, in.Layout.CRS))
		}
		if in.Layout.Rows > 0 && in.Tally.Vertices == 0 {
			warnings = append(warnings, plan.NoGeometry(in.Name))
		}
		warn(warnings)
	}
}
