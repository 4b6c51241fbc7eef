// Package shard has workers write a job's results, and then makes one output of what they wrote.
//
// A shard is a range of keys, so the shards in turn are the results in order. Each try at writing one has a folder
// of its own, and ends with a [Receipt]. Only receipts that the runner delivers count, so a try that failed, or that
// was made twice, leaves no trace in the output. The submitter then either moves the shards into a folder, which it
// renames into place, or copies their rows to one file, a few at a time.
package shard

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/polyq/polyq/cluster/internal/row"
)

const (
	// maxShards bounds the receipts that the submitter holds.
	maxShards  = 1 << 14
	sampleSize = 8 * maxShards
)

// A Sample stands for some results. It is a priority sample (Duffield, Lund and Thorup): a result's priority is its
// size over a random fraction, and the highest are kept. The fraction follows from the key, so the sample is the
// same however the results are bundled. The zero value is of no results.
type Sample struct{ Tickets []Ticket }

// A Ticket enters a result for the sample.
type Ticket struct {
	Key             row.Key
	Bytes, Priority float64
}

// Add takes in a result of about so many bytes.
func (s *Sample) Add(key row.Key, bytes int64) {
	lot := rand.NewPCG(uint64(key.Number), uint64(key.Rank)).Uint64()
	fraction := (float64(lot) + 1) / (1 << 64)
	s.Merge(Sample{[]Ticket{{Key: key, Bytes: float64(bytes), Priority: float64(bytes) / fraction}}})
}

// Merge takes in the sample of other results.
func (s *Sample) Merge(other Sample) {
	s.Tickets = append(s.Tickets, other.Tickets...)
	if len(s.Tickets) >= 2*sampleSize {
		s.draw()
	}
}

// draw keeps the sample, highest first, and the ticket that comes next.
func (s *Sample) draw() {
	slices.SortFunc(s.Tickets, func(a, b Ticket) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), a.Key.Compare(b.Key))
	})
	s.Tickets = s.Tickets[:min(len(s.Tickets), sampleSize+1)]
}

// Plan returns shards of about so many bytes, or larger ones if there would be too many. None is empty.
func (s *Sample) Plan(shardBytes int64) Plan {
	s.draw()
	tickets := slices.Clone(s.Tickets)
	var threshold float64 // a smaller result in the sample stands for this many bytes of them
	if len(tickets) > sampleSize {
		threshold = tickets[sampleSize].Priority
		tickets = tickets[:sampleSize]
	}
	slices.SortFunc(tickets, func(a, b Ticket) int { return a.Key.Compare(b.Key) })
	var total float64
	for _, t := range tickets {
		total += max(t.Bytes, threshold)
	}

	limit := max(float64(shardBytes), total/(maxShards-1))
	var plan Plan
	var filled float64
	for _, t := range tickets {
		if filled >= limit {
			plan.Starts = append(plan.Starts, t.Key)
			filled = 0
		}
		filled += max(t.Bytes, threshold)
	}
	return plan
}

// A Plan divides the keys into shards.
type Plan struct {
	Starts []row.Key // the first key of each shard but the first
}

// Len returns the number of shards.
func (p Plan) Len() int { return len(p.Starts) + 1 }

// Of returns the shard that a key is in.
func (p Plan) Of(key row.Key) int {
	i, isStart := slices.BinarySearchFunc(p.Starts, key, row.Key.Compare)
	if isStart {
		return i + 1
	}
	return i
}
