package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/oneflag"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

const usage = `Usage:
  polyq-cluster join LEFT RIGHT --runner R --endpoint H:P [--predicate P] [--distance D] [flags]
  polyq-cluster overlay LEFT RIGHT --runner R --endpoint H:P [flags]
  polyq-cluster summarize ZONES DATA --runner R --endpoint H:P [--by FIELDS] [--agg LIST] [--predicate P] [--units U] [flags]

  --runner R        prism, flink or spark
  --endpoint H:P    its job server, which must be running
  --predicate P     one of %v
  --distance D      the distance of dwithin, such as 500m; a bare number is in the unit of a projected system
  --geodesic        measure on the ellipsoid in any projected system
  --planar          take coordinates as they stand, even degrees, and measure on the map
  --by, --agg, --units   as for polyq summarize, whose ZONES are LEFT
  --invalid P       one of %v
  --antimeridian W  cross or straight: which way an edge of over 180° of longitude goes
  --assume-crs S    the coordinate system of an input that names none
  --ignore-crs      go on even if the coordinate systems differ
  --partitions N    into how many parts to divide the plane (default: by size)
  --broadcast N     send RIGHT to every worker if it has fewer vertices (default 1000000; 0 for never)
  --scratch FOLDER  where the workers leave their files (default: the temporary folder, with prism)
  --split-size N    about how many bytes a worker reads as one span, or holds of one shard (default %d)
  --pairs           write only the row numbers, as CSV
  -o FILE           the extension picks the format (default: GeoJSON on standard output)
  --sharded         make FILE a folder of shards, which the workers write
  --verbose         show Beam's log

Beam's own flags, such as --environment_type and --parallelism, work too.
The workers must see LEFT, RIGHT, the scratch folder and any sharded output under the same paths.
With prism, this process is the worker, unless --environment_type says otherwise.

` + howToStartPrism + "\n"

const defaultSplitSize = 32 << 20

// job is what the command line asks for.
type job struct {
	args                    []string // the verb, LEFT and RIGHT
	given                   []string // the names of the flags that were set
	runner, scratch, output string
	assumedCRS              string
	predicate, policy, way  string
	distance                distanceFlag
	geodesic, planar        bool
	partitions, broadcast   int
	splitSize               int64
	summary                 summaryFlags
	pairs, sharded          bool
	ignoreCRS, verbose      bool
}

// parseJob uses the global flags, because Beam's are there, those that start a worker among them.
func parseJob() *job {
	var j job
	flag.StringVar(&j.runner, "runner", "", "")
	flag.StringVar(&j.scratch, "scratch", "", "")
	flag.StringVar(&j.output, "o", "", "")
	flag.StringVar(&j.predicate, "predicate", string(processor.Intersects), "")
	flag.StringVar(&j.policy, "invalid", string(processor.Repair), "")
	flag.StringVar(&j.way, "antimeridian", "", "")
	flag.StringVar(&j.assumedCRS, "assume-crs", "", "")
	flag.Var(&j.distance, "distance", "")
	flag.BoolVar(&j.geodesic, "geodesic", false, "")
	flag.BoolVar(&j.planar, "planar", false, "")
	flag.IntVar(&j.partitions, "partitions", 0, "")
	flag.IntVar(&j.broadcast, "broadcast", 0, "")
	flag.Int64Var(&j.splitSize, "split-size", defaultSplitSize, "")
	flag.BoolVar(&j.sharded, "sharded", false, "")
	flag.BoolVar(&j.pairs, "pairs", false, "")
	flag.BoolVar(&j.ignoreCRS, "ignore-crs", false, "")
	flag.BoolVar(&j.verbose, "verbose", false, "")
	j.summary.define()
	flag.Usage = func() { fmt.Fprintf(os.Stderr, usage, processor.Predicates(), processor.Policies(), defaultSplitSize) }

	flag.VisitAll(func(f *flag.Flag) {
		if _, single := f.Value.(flag.Getter); single && (f.Usage == "" || f.Name == "endpoint") { // Beam may add up its others
			f.Value = &once{Value: f.Value}
		}
	})

	// The flag package stops at the first argument that is no flag.
	for flag.Parse(); flag.NArg() > 0; {
		j.args = append(j.args, flag.Arg(0))
		_ = flag.CommandLine.Parse(flag.Args()[1:]) // it exits on an error
	}
	flag.Visit(func(f *flag.Flag) { j.given = append(j.given, f.Name) })
	return &j
}

// distanceFlag is a flag that takes a distance, with or without a unit.
type distanceFlag struct{ units.Distance }

func (d *distanceFlag) String() string { return "" }
func (d *distanceFlag) Get() any       { return d.Distance }

func (d *distanceFlag) Set(text string) (err error) {
	if d.Distance, err = units.ParseDistance(text); err == nil && d.Value < 0 {
		return errors.New("it must be 0 or more")
	}
	return err
}

// once is a flag that refuses a second value, which would replace the first.
type once struct {
	flag.Value
	guard oneflag.Guard
}

func (o *once) Set(text string) error {
	if err := o.guard.Admit(text); err != nil {
		return err
	}
	return o.Value.Set(text)
}

func (o *once) IsBoolFlag() bool {
	b, ok := o.Value.(interface{ IsBoolFlag() bool })
	return ok && b.IsBoolFlag()
}

func (j *job) check() error {
	switch {
	case len(j.args) != 3 || j.verb().expand == nil:
		return errors.New("give join, overlay or summarize, and two files")
	case !slices.Contains(runners, j.runner):
		return errors.New("--runner must be prism, flink or spark")
	case j.runner == "prism" && *jobopts.Endpoint == "":
		return fmt.Errorf("--runner prism needs --endpoint\n%s", howToStartPrism)
	case j.runner != "prism" && (*jobopts.Endpoint == "" || j.scratch == ""):
		return fmt.Errorf("--runner %s needs --endpoint and --scratch", j.runner)
	case *jobopts.Async:
		return errors.New("--async cannot work: the output is written when the job has ended")
	case j.has("antimeridian") && !slices.Contains(meridian.Ways(), meridian.Way(j.way)):
		return errors.New("--antimeridian must be cross or straight")
	case j.planar && polyq.Way(j.way) == polyq.Cross:
		return errors.New("--planar takes every edge as straight, so it does not go with --antimeridian cross")
	case j.splitSize < 1:
		return errors.New("--split-size must be 1 or more")
	case j.has("distance") != (processor.Predicate(j.predicate) == processor.DWithin):
		return errors.New("--predicate dwithin and --distance go together")
	case j.geodesic && j.planar:
		return errors.New("--planar does not go with --geodesic")
	}
	return j.verb().check(j)
}

func (j *job) has(name string) bool { return slices.Contains(j.given, name) }
func (j *job) verb() verb           { return verbs[j.args[0]] }
func (j *job) files() []string      { return j.args[1:] }

// options returns those of the transforms, but for how they measure. Reading has applied --invalid and
// --antimeridian already.
func (j *job) options() []cluster.Option {
	options := []cluster.Option{
		cluster.Names(j.files()[0], j.files()[1]), cluster.Invalid(processor.Trust),
		cluster.Antimeridian(polyq.Straight), cluster.Partitions(j.partitions),
	}
	if j.has("broadcast") {
		options = append(options, cluster.Broadcast(j.broadcast))
	}
	return options
}

// bothOptions is the same options for a cluster, and for the rehearsal on one machine.
type bothOptions struct {
	many []cluster.Option
	one  []polyq.Option
}

func (o *bothOptions) addIf(given bool, many cluster.Option, one polyq.Option) {
	if given {
		o.many = append(o.many, many)
		o.one = append(o.one, one)
	}
}

// in returns the options for a cluster that works in a coordinate system. One that is not understood tells it nothing.
func (o *bothOptions) in(system loaders.CRS) []cluster.Option {
	if units.Parse(system).Unit() == 0 {
		return o.many
	}
	return append(o.many, cluster.AssumeCRS(system))
}

// measuringOptions returns those that all verbs share.
func (j *job) measuringOptions() bothOptions {
	o := bothOptions{many: j.options(), one: []polyq.Option{polyq.IgnoreCRS()}} // the systems are for compareSystems
	d := j.distance
	o.addIf(j.has("distance") && !d.InMetres, cluster.Distance(d.Value), polyq.Distance(d.Value))
	o.addIf(d.InMetres, cluster.Distance(polyq.Length(d.Value)), polyq.Distance(polyq.Length(d.Value)))
	o.addIf(j.geodesic, cluster.Geodesic(), polyq.Geodesic())
	o.addIf(j.planar, cluster.Planar(), polyq.Planar())
	return o
}
