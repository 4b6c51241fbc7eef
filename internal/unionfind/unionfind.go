// Package unionfind sorts the numbers from 0 up into sets that can be merged.
package unionfind

// Sets leads from each number to a lesser one of its set, and from the least to itself.
type Sets []int

// New returns n sets of one number each.
func New(n int) Sets {
	sets := make(Sets, n)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

// Merge unites the sets of two numbers.
func (s Sets) Merge(i, j int) {
	i, j = s.Least(i), s.Least(j)
	s[max(i, j)] = min(i, j)
}

// Least returns the least number in the set of i.
func (s Sets) Least(i int) int {
	for s[i] != i {
		s[i] = s[s[i]] // halves the path for the next search
		i = s[i]
	}
	return i
}

// Group returns the item of each number, in a group for each set. Groups, and the items in them, are in the order of
// the numbers.
func Group[Item any](s Sets, item func(i int) Item) (groups [][]Item) {
	groupOf := make([]int, len(s)) // for the least of each set
	for i := range s {
		least := s.Least(i)
		if least == i {
			groupOf[i] = len(groups)
			groups = append(groups, nil)
		}
		groups[groupOf[least]] = append(groups[groupOf[least]], item(i))
	}
	return groups
}
