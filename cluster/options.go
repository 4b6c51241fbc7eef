package cluster

import (
	"cmp"
	"math"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster/internal/job"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Option changes how a transform works.
type Option func(*config)

type config struct {
	partitions, broadcast int
	distance              units.Distance
	system, assumed       loaders.CRS
	way                   polyq.Way
	measuring             units.Measuring
	hasDistance           bool
	policy                processor.Policy
	leftName, rightName   string

	// Of Summarize.
	by, aggregates []string
	predicate      processor.Predicate
	summarizes     bool // one of these options was given
}

// defaultBroadcast is 16 MB of coordinates.
const defaultBroadcast = 1_000_000

// Distance is the reach of [processor.DWithin], which needs it; no other question takes it. It includes d itself.
// It is read as [polyq.Distance] is, so a [polyq.Length] needs a coordinate system.
func Distance[N polyq.Number](d N) Option {
	_, inMetres := any(d).(polyq.Length)
	return func(c *config) {
		c.distance = units.Distance{Value: float64(d), InMetres: inMetres}
		c.hasDistance = true
	}
}

// AssumeCRS names the coordinate system of both sides, by its definition or as in "EPSG:4326". A job then measures as
// one machine does in that system. Without one, coordinates are taken as they stand. For [Summarize], the schema's own
// system comes first, unless that is itself assumed.
func AssumeCRS(system loaders.CRS) Option { return func(c *config) { c.assumed = system } }

// Antimeridian is [polyq.Antimeridian], for both sides. It matters only if they are known to be in longitude and latitude.
func Antimeridian(way polyq.Way) Option { return func(c *config) { c.way = way } }

// Geodesic is [polyq.Geodesic], for [Summarize] or a [Distance].
func Geodesic() Option { return func(c *config) { c.measuring.Geodesic = true } }

// Planar is [polyq.Planar]: the job takes coordinates as they stand, even in longitude and latitude.
func Planar() Option { return func(c *config) { c.measuring.Planar = true } }

// Invalid says what to do with invalid geometries. The default is [processor.Repair]. Each one that is
// repaired or skipped is named in a warning in Beam's log; one that is refused fails the job.
func Invalid(p processor.Policy) Option { return func(c *config) { c.policy = p } }

// Partitions sets into how many parts, at most, the plane is divided unless the right side is broadcast.
// Each must fit in a worker's memory. The default, and 0, follows the size of the input.
func Partitions(n int) Option { return func(c *config) { c.partitions = n } }

// Broadcast sends the whole right side to every worker if it has fewer vertices than this; with 0, never.
// The default is a million.
func Broadcast(vertices int) Option { return func(c *config) { c.broadcast = vertices } }

// Names says what errors and warnings call the two sides, such as the names of their files.
func Names(left, right string) Option {
	return func(c *config) { c.leftName, c.rightName = left, right }
}

func summaryOption(set Option) Option {
	return func(c *config) {
		set(c)
		c.summarizes = true
	}
}

// By is [polyq.By], for [Summarize].
func By(fields ...string) Option {
	return summaryOption(func(c *config) { c.by = append(c.by, fields...) })
}

// Aggregate is [polyq.Aggregate], for [Summarize].
func Aggregate(aggregates ...string) Option {
	return summaryOption(func(c *config) { c.aggregates = append(c.aggregates, aggregates...) })
}

// Predicate is [polyq.Predicate], for [Summarize].
func Predicate(p processor.Predicate) Option {
	return summaryOption(func(c *config) { c.predicate = p })
}

// Units is [polyq.Units], for [Summarize]. It does not apply to a [Distance].
func Units(u polyq.Unit) Option {
	return summaryOption(func(c *config) { c.measuring.Unit = string(u) })
}

func configure(options []Option) config {
	c := config{broadcast: defaultBroadcast, leftName: "left", rightName: "right"}
	for _, option := range options {
		option(&c)
	}
	c.policy = cmp.Or(c.policy, processor.Repair)
	return c
}

// question checks the options, and returns what a job of a kind asks with them.
func (c config) question(s beam.Scope, kind job.Kind, p processor.Predicate) (job.Question, error) {
	q := job.Question{
		Kind:         kind,
		Predicate:    string(p),
		DistanceBits: math.Float64bits(c.distance.Value),
		InMetres:     c.distance.InMetres,
		CRS:          string(plan.Assume(c.system, c.assumed)),
		Measuring:    c.measuring,
		Way:          string(c.way),
		Policy:       string(c.policy),
		Names:        []string{c.leftName, c.rightName},
	}
	if err := c.check(s, kind, p); err != nil {
		return q, err
	}
	return q, q.Check()
}

func (c config) check(s beam.Scope, kind job.Kind, p processor.Predicate) error {
	switch {
	case !s.IsValid():
		return misuse.Errorf("the scope belongs to no pipeline")
	case c.summarizes && kind != job.Summary:
		return misuse.Errorf("the options By, Aggregate, Predicate and Units go only with Summarize")
	case c.measuring.Geodesic && kind != job.Summary && !c.hasDistance:
		return misuse.Errorf("the option Geodesic goes only with Summarize or a Distance")
	case c.way != "" && !slices.Contains(meridian.Ways(), c.way):
		return misuse.Unknown("way", c.way, meridian.Ways())
	case c.way == polyq.Cross && c.measuring.Planar:
		return misuse.Errorf("the option Planar takes every edge as straight, so it does not go with polyq.Cross")
	case c.assumed != "" && units.Parse(c.assumed).Unit() == 0:
		return misuse.Errorf("the coordinate system %s is not understood; give WKT, or a code such as EPSG:4326", c.assumed.Name())
	case c.measuring.Unit != "" && !slices.Contains(units.Names(), c.measuring.Unit):
		return misuse.Unknown("unit", c.measuring.Unit, units.Names())
	case !slices.Contains(processor.Policies(), c.policy):
		return misuse.Unknown("policy", c.policy, processor.Policies())
	case c.hasDistance != (p == processor.DWithin):
		return misuse.Errorf("the option Distance goes with %s, and with nothing else", processor.DWithin)
	case !(c.distance.Value >= 0):
		return misuse.Errorf("the distance is %v; it must be 0 or more", c.distance.Value)
	case c.partitions < 0 || c.partitions > job.MaxPartitions:
		return misuse.Errorf("%d partitions; there must be from 0 to %d", c.partitions, job.MaxPartitions)
	case c.broadcast < 0:
		return misuse.Errorf("the broadcast limit is %d; it must be 0 or more", c.broadcast)
	}
	return nil
}
