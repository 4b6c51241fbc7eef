// Command polyq-cluster joins, intersects or summarizes two layers on an Apache Beam runner. See docs/cluster.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/processor"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	wording.UseFlags()
	j := parseJob()
	beam.Init() // on a worker it never returns, so nothing may be checked before it
	if !j.verbose {
		// Beam's log tells one failure many times over. No warning of ours is in it, since a remote worker's log
		// never comes here.
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}

	if err := j.check(); err != nil {
		exit(exitUsage, err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := j.run(ctx)
	stop()
	switch {
	case errors.Is(err, processor.ErrArgument):
		exit(exitUsage, err)
	case err != nil:
		exit(exitFailed, err)
	}
}

func exit(status int, err error) {
	fmt.Fprintln(os.Stderr, "polyq-cluster:", wording.Lines(err.Error()))
	if status == exitUsage {
		fmt.Fprintln(os.Stderr, "Try 'polyq-cluster --help'.")
	}
	os.Exit(status)
}
