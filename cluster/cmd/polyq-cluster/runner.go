package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal"

	"github.com/polyq/polyq/internal/misuse"
)

// Each runner is reached through its job server. This program does not start Prism's, which has no authentication and
// cannot be told to listen on loopback alone.
var runners = []string{"prism", "flink", "spark"}

const howToStartPrism = `Prism listens on every interface, and runs whatever it is sent. On Linux, give it a network of its own:
  go build github.com/apache/beam/sdks/v2/go/cmd/prism      # in polyq's folder cluster
  unshare --net --pid --fork --map-root-user sh -c '
    ip link set lo up
    ./prism --serve_http=false --log_level error &
    ./polyq-cluster join LEFT RIGHT --runner prism --endpoint localhost:8073'
Elsewhere, close its port 8073 to other machines with a firewall first.`

// execute is a fileio.Runner.
func (j *job) execute(ctx context.Context, p *beam.Pipeline) error {
	_, err := universal.Execute(ctx, p)
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case err != nil:
		return explain(err)
	}
	return nil
}

// stepFailure matches the error of a DoFn in Beam's account of a failure, which arrives as text.
var stepFailure = regexp.MustCompile(`DoFn\[.*\] failed:\n(.+(?:\n\tcaused by:\n.+)*)`)

// explain returns the error of the step that failed a job, if one did.
func explain(err error) error {
	if match := stepFailure.FindStringSubmatch(err.Error()); match != nil {
		return errors.New(match[1])
	}
	return err
}

// chooseWorkers makes this process Prism's worker, unless a flag names another. To any other worker it has Beam ship this
// program. Left to itself, Beam would run "go build" on the folder that the program was compiled in.
func (j *job) chooseWorkers() (err error) {
	if j.runner == "prism" && !slices.ContainsFunc([]string{"environment_type", "environment_config", "worker_binary"}, j.has) {
		*jobopts.EnvironmentType = "loopback"
	}
	if jobopts.IsLoopback() || *jobopts.WorkerBinary != "" {
		return nil
	}
	environment := strings.ToLower(*jobopts.EnvironmentType)
	if inContainer := environment != "process" && environment != "external"; inContainer {
		if runtime.GOOS != "linux" {
			return misuse.Errorf("the workers run Linux, and this program is for %s; build one with GOOS=linux CGO_ENABLED=0, and name it with --worker_binary", runtime.GOOS)
		}
		if usesCgo() {
			printWarning("this program was built with cgo, so the workers' container needs its C library; build it with CGO_ENABLED=0")
		}
	}
	if *jobopts.WorkerBinary, err = os.Executable(); err != nil {
		return fmt.Errorf("this program cannot find itself; name it with --worker_binary: %w", err)
	}
	return nil
}

func usesCgo() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"})
}
