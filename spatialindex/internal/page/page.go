// Package page is the data page that all the point methods share.
//
// A page that is full and cannot be split, as when all its keys are equal, grows a chain of overflow
// pages. A Page keeps the whole chain in one slice, and counts it as several pages when it is read.
package page

import (
	"cmp"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/bestfirst"
	"github.com/polyq/polyq/spatialindex/points"
)

// Size returns the page size for a PageSize option: 32 if that is 0, and never less than 4.
func Size(option int) int { return max(cmp.Or(option, 32), 4) }

// Page is a data page together with its chain of overflow pages. The zero value is empty.
type Page struct {
	Records []points.Record
	long    *longChain // nil for most pages
}

// longChain keeps operations on a long chain from taking time in proportion to its length.
type longChain struct {
	position map[points.Record]int // in Records; nil until a removal needs it
	splitAt  int                   // no split is tried until there are more records than this
}

// maxScan is the greatest number of records that it is cheap to scan.
const maxScan = 256

// CheapToScan reports whether p has so few records that a pass over them counts as constant time.
func (p *Page) CheapToScan() bool { return len(p.Records) <= maxScan }

// PageCount returns the number of pages of the given size in p, overflow pages included.
func (p *Page) PageCount(size int) int {
	if len(p.Records) <= size {
		return 1
	}
	return (len(p.Records) + size - 1) / size
}

// Overfull reports whether p is due to be split.
func (p *Page) Overfull(size int) bool {
	return len(p.Records) > size && (p.long == nil || len(p.Records) > p.long.splitAt)
}

// PostponeSplit puts off the next split of a page whose keys are all equal, until it has had enough
// insertions to pay for the attempt.
func (p *Page) PostponeSplit() {
	if p.long == nil {
		p.long = &longChain{}
	}
	p.long.splitAt = len(p.Records) + len(p.Records)/32
}

// Add appends a record.
func (p *Page) Add(r points.Record) {
	if p.long != nil && p.long.position != nil {
		p.long.position[r] = len(p.Records)
	}
	p.Records = append(p.Records, r)
}

// Remove removes a record, and reports whether it was there.
func (p *Page) Remove(r points.Record) bool {
	i := p.find(r)
	if i < 0 {
		return false
	}
	last := len(p.Records) - 1
	if p.long != nil && p.long.position != nil {
		p.long.position[p.Records[last]] = i
		delete(p.long.position, r)
	}
	if p.long != nil {
		p.long.splitAt-- // or a chain whose records are replaced one by one would never split
	}
	p.Records[i] = p.Records[last]
	p.Records = p.Records[:last]
	if cap(p.Records) > 4*last+maxScan { // give back the memory of a chain that has shrunk
		*p = Page{Records: slices.Clone(p.Records)}
	}
	return true
}

// find returns the position of r in p.Records, or -1.
func (p *Page) find(r points.Record) int {
	if p.CheapToScan() {
		for i := range p.Records {
			if p.Records[i].ID == r.ID && p.Records[i] == r {
				return i
			}
		}
		return -1
	}
	if p.long == nil {
		p.long = &longChain{}
	}
	if p.long.position == nil {
		p.long.position = make(map[points.Record]int, len(p.Records))
		for i, record := range p.Records {
			p.long.position[record] = i
		}
	}
	if i, found := p.long.position[r]; found {
		return i
	}
	return -1
}

// Absorb moves the records of other to p.
func (p *Page) Absorb(other *Page) {
	if len(other.Records) > len(p.Records) {
		*p, *other = *other, *p
	}
	for _, r := range other.Records {
		p.Add(r)
	}
	*other = Page{}
}

// Split keeps the records whose keys are below at on an axis, and returns a page of the rest, with
// capacity for size records and the one that overfills them. Records that layout.Evict takes go to neither.
func (p *Page) Split(axis int, at float64, layout *points.Layout, size int) (high Page) {
	records := p.Records
	if layout.Evict != nil {
		records = slices.DeleteFunc(records, func(r points.Record) bool { return layout.Evict(r, axis, at) })
	}
	kept := 0
	for i, r := range records { // branch-free, as in partition
		records[i], records[kept] = records[kept], r
		kept += oneIfBelow(layout.Coordinate(r.Box, axis), at)
	}
	if rest := records[kept:]; len(rest) > 0 {
		high.Records = append(make([]points.Record, 0, max(size+1, len(rest))), rest...)
	}
	*p = Page{Records: records[:kept]}
	if cap(records) > 2*max(kept, size)+1 {
		p.Records = slices.Clone(p.Records)
	}
	return high
}

// Read offers p to q, a page of the given size at a time, and returns the number of pages read.
func (p *Page) Read(q *points.Query, size int) (pages int) {
	rest := p.Records
	for ; len(rest) > size; rest = rest[size:] {
		pages++
		if !q.Read(rest[:size]) {
			return pages
		}
	}
	q.Read(rest)
	return pages + 1
}

// Enqueue adds the records of p to the queue of a search for the nearest.
func Enqueue[P any](q *bestfirst.Queue[P], p *Page, distance func(geom.Box) float64) {
	for i := range p.Records {
		q.AddID(p.Records[i].ID, distance(p.Records[i].Box))
	}
}
