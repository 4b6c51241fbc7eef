package fileio

import (
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/cluster/internal/wire"
)

const warningsName = "warnings"

// SendWarnings has a worker leave the warnings of some results in a folder. It returns the function that reads them,
// once the pipeline has run.
func SendWarnings(s beam.Scope, results Results, folder scratch.Folder) func() ([]string, error) {
	if !results.Warnings.IsValid() {
		return func() ([]string, error) { return nil, nil }
	}
	beam.ParDo0(s, &warningsFn{Folder: []byte(folder)}, beam.Impulse(s), beam.SideInput{Input: results.Warnings})
	return func() (warnings []string, err error) {
		err = fetch(folder, warningsName, &warnings)
		return warnings, err
	}
}

type warningsFn struct{ Folder []byte }

func (fn *warningsFn) ProcessElement(_ []byte, next func(*string) bool) error {
	warnings := wire.Collect(next)
	slices.Sort(warnings)
	return post(scratch.Folder(fn.Folder), warningsName, warnings)
}
