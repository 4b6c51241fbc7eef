package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/polyq/polyq"
)

// deliver does a job, and writes or counts its features as the flags ask.
func (a *app) deliver(ctx context.Context, result *polyq.Layer) error {
	result = a.applySteps(result)
	a.job = result
	progress := polyq.Progress(a.progress)
	if a.count {
		n, err := result.Count(ctx, progress)
		if err != nil {
			return err
		}
		a.endProgress()
		_, err = fmt.Fprintln(a.stdout, n)
		return err
	}
	options := append(when(a.pairs, polyq.Pairs()), progress, polyq.As(a.format), polyq.LayerName(a.outputLayer))
	options = append(options, when(a.noGeometry, polyq.NoGeometry())...)
	options = append(options, when(a.multi, polyq.Multi())...)
	if a.output != "" {
		return result.Write(ctx, a.output, options...)
	}
	if slices.Contains(binaryFormats, a.format) && isTerminal(a.stdout) {
		return usage("the format " + string(a.format) + " is no text; name a file with -o")
	}
	return result.Encode(ctx, a.stdout, options...)
}
