package rtree

import "github.com/polyq/polyq/internal/geom"

// Sorter sorts the boxes of a page, in memory that it reuses.
type Sorter struct {
	keys  []float64
	order []int
}

// Sort returns the positions of the boxes in order of key, stably. The next call overwrites them.
// At the size of a page, insertion is the quickest way.
func (s *Sorter) Sort(boxes []geom.Box, key func(geom.Box) float64) []int {
	keys := s.keys[:0]
	order := s.order[:0]
	for position, b := range boxes {
		k := key(b)
		keys = append(keys, k)
		order = append(order, position)
		i := position
		for ; i > 0 && keys[i-1] > k; i-- {
			keys[i] = keys[i-1]
			order[i] = order[i-1]
		}
		keys[i] = k
		order[i] = position
	}
	s.keys = keys
	s.order = order
	return order
}
