// Command polyq answers spatial queries, joins and map overlays on shapefiles, GeoJSON and CSV.
// docs/command.md is its reference.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/processor"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200) // most of what a run makes, it keeps
	}
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe then shows as an error, and temporary files are still removed
	interrupts := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as nohup asks
			signal.Notify(interrupts, s)
		}
	}
	go func() {
		<-interrupts
		a.cleanUp(true)
		os.Exit(exitInterrupted)
	}()
	os.Exit(a.run(context.Background(), os.Args[1:]))
}

// app is one run of the command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	flags
	report

	inputs  []string // which no output may replace
	mu      sync.Mutex
	aborts  []func() // of outputs
	closers []io.Closer
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "polyq",
		Short: "Exact spatial queries, joins and map overlays",
		Long: `polyq answers spatial queries, joins and map overlays, exactly.

It reads and writes shapefiles, GeoJSON, GeoJSON sequences, CSV and its own index files. The file "-" is
standard input. Geometry is planar, and is never reprojected. Rows are numbered from 0.`,
		Example:       `  polyq overlay parcels.shp bands.geojson --where 'ELEV_MIN >= 500' -o high.shp`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(a.infoVerb(), a.queryVerb(), a.joinVerb(), a.overlayVerb(), a.dissolveVerb(),
		a.validateVerb(), a.convertVerb(), a.indexVerb(), a.drawVerb())
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() { // by themselves, these take an unknown word for a success
		case "help":
			cmd.Args = func(_ *cobra.Command, words []string) error { _, _, err := root.Find(words); return err }
		case "completion":
			cmd.RunE = func(*cobra.Command, []string) error { return usage("name a shell: bash, zsh, fish or powershell") }
		}
	}
	return root
}

func (a *app) run(ctx context.Context, args []string) int {
	defer a.cleanUp(false)
	root := a.root()
	root.SetArgs(args)
	if len(args) == 0 {
		fmt.Fprint(a.stderr, root.UsageString())
		return exitUsage
	}

	cmd, err := root.ExecuteContextC(ctx)
	a.endProgress()
	switch {
	case err == nil, errors.Is(err, syscall.EPIPE):
		return exitDone
	case a.began.IsZero(), errors.Is(err, errUsage), errors.Is(err, processor.ErrArgument):
		fmt.Fprintf(a.stderr, "polyq: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintf(a.stderr, "polyq: %v\n", err)
	return exitFailed
}

// verb completes a command with the flags that all share, and with what happens before and after its work.
func (a *app) verb(cmd *cobra.Command, work func(ctx context.Context, files []string) error) *cobra.Command {
	a.addCommonFlags(cmd)
	cmd.Flags().SortFlags = false
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if err := a.checkFlags(cmd, files); err != nil {
			return err
		}
		if a.inputs, a.began = slices.Clone(files), time.Now(); slices.Contains(files, "-") {
			a.inputs = append(a.inputs, "/dev/stdin") // which may be a file
		}
		if err := a.startStats(); err != nil {
			return err
		}
		if err := work(cmd.Context(), files); err != nil {
			return err
		}
		return a.finish()
	}
	return cmd
}

var errUsage = errors.New("wrong usage")

func usage(message string) error { return fmt.Errorf("%w: %s", errUsage, message) }

// guard creates an output, which is aborted at the end of the run unless it has been finished.
func (a *app) guard(create func() (abort func(), err error)) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	abort, err := create()
	if err == nil {
		a.aborts = append(a.aborts, abort)
	}
	return err
}

// cleanUp removes what is half written. After an interrupt, the work is still going on: so it leaves
// the inputs open, and keeps the lock, so that no other output is begun.
func (a *app) cleanUp(interrupted bool) {
	a.mu.Lock()
	for _, abort := range a.aborts {
		abort()
	}
	if interrupted {
		return
	}
	defer a.mu.Unlock()
	for _, input := range a.closers {
		_ = input.Close() // an input or a device, so nothing is lost
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
