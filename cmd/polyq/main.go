// Command polyq answers spatial queries, joins and map overlays on files of features.
// docs/command.md is its reference. It has only flags, progress and exit statuses: package polyq does the work.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/internal/wording"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	// A job that streams holds so little that it would be collecting all the time. Bytes that are never touched count as heap,
	// and take no memory.
	var ballast []byte
	if os.Getenv("GOGC") == "" {
		// A table and its index may take most of the machine's memory, so garbage may add only a third as much
		// again. Most of that heap has no pointers, which makes collecting it cheap.
		debug.SetGCPercent(33)
		ballast = make([]byte, 96<<20)
	}
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe then shows as an error, and temporary files are still removed
	interrupts := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as nohup asks
			signal.Notify(interrupts, s)
		}
	}
	var exiting sync.Mutex // whoever takes it first gives the exit status
	go func() {
		<-interrupts
		exiting.Lock()
		staging.AbortAll()
		os.Exit(exitInterrupted)
	}()
	status := a.run(context.Background(), os.Args[1:])
	runtime.KeepAlive(ballast)
	exiting.Lock()
	os.Exit(status)
}

// app is one run of the command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	flags
	report
	uses

	files  []string // the verb's arguments
	inputs []string // which the statistics may not replace
	opened []*polyq.Layer
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "polyq",
		Short: "Exact spatial queries, joins and map overlays",
		Long: `polyq answers spatial queries, joins and map overlays, exactly.

It reads and writes shapefiles, GeoPackage, FlatGeobuf, GeoParquet, GeoJSON, GeoJSON sequences, CSV and its own
index files. It reads zip archives, gzipped files, and a folder or a quoted pattern of Parquet too. The file "-" is standard input.
Layers in different coordinate systems need --crs. Rows are numbered from 0.`,
		Example:       `  polyq overlay parcels.shp bands.geojson --where 'ELEV_MIN >= 500' -o high.shp`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(a.infoVerb(), a.queryVerb(), a.joinVerb(), a.overlayVerb(), a.summarizeVerb(), a.dissolveVerb(),
		a.centroidVerb(), a.hullVerb(), a.gridVerb(),
		a.bufferVerb(), a.simplifyVerb(),
		a.bandsVerb(), a.polygonizeVerb(), a.splitVerb(), a.validateVerb(), a.cleanVerb(), a.convertVerb(), a.appendVerb(), a.indexVerb(), a.drawVerb())
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		refuseRepeats(cmd)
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
	wording.UseFlags()
	defer a.cleanUp()
	root := a.root()
	root.SetArgs(args)
	if len(args) == 0 {
		fmt.Fprint(a.stderr, root.UsageString())
		return exitUsage
	}

	cmd, err := root.ExecuteContextC(ctx)
	a.showWarnings()
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return exitDone
	}
	fmt.Fprintln(a.stderr, "polyq:", wording.Lines(err.Error()))
	if a.began.IsZero() || errors.Is(err, errUsage) || errors.Is(err, polyq.ErrArgument) {
		fmt.Fprintf(a.stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitUsage
	}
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
		a.began = time.Now()
		a.files = files
		a.inputs = slices.Clone(files)
		if slices.Contains(files, "-") {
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

func (a *app) cleanUp() {
	if a.statsFile != nil {
		a.statsFile.Abort()
	}
	for _, layer := range a.opened {
		_ = layer.Close() // it was only read
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
