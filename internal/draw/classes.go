package draw

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// classes sorts the values of a layer into the entries of its legend.
type classes struct {
	labels  []string
	colours []colour
	of      []uint8 // by row
}

func (c *classes) add(label string, colour colour) uint8 {
	c.labels, c.colours = append(c.labels, label), append(c.colours, colour)
	return uint8(len(c.labels) - 1)
}

// colourist hands out colours so that the layers of a map differ for as long as there are any left.
type colourist struct{ colours, ramps int }

func (c *colourist) colour() colour {
	c.colours++
	return palette[(c.colours-1)%len(palette)]
}

func (c *colourist) ramp() ramp {
	c.ramps++
	return ramps[(c.ramps-1)%len(ramps)]
}

func classify(values []any, paints *colourist) classes {
	c := classes{of: make([]uint8, len(values))}
	var classOf func(value any) uint8
	if numbers := sortedNumbers(values); len(numbers) > 0 {
		classOf = c.addRanges(numbers, paints.ramp())
	} else {
		classOf = c.addCategories(values, paints)
	}
	var null uint8
	if slices.ContainsFunc(values, missing) {
		null = c.add("no value", nullColour)
	}
	for row, value := range values {
		if missing(value) {
			c.of[row] = null
		} else {
			c.of[row] = classOf(value)
		}
	}
	return c
}

// addCategories gives a class to each of the commonest values, and one to all the rest.
func (c *classes) addCategories(values []any, paints *colourist) func(value any) uint8 {
	counts := map[string]int{}
	for _, value := range values {
		if !missing(value) {
			counts[spell(value)]++
		}
	}
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
	named := names
	if len(names) > len(palette) {
		named = names[:len(palette)-1]
	}
	slices.Sort(named)
	for _, name := range named {
		c.add(cmp.Or(name, `""`), paints.colour())
	}
	if pooled := len(names) - len(named); pooled > 0 {
		c.add("other ("+counted(pooled, "value", "values")+")", otherColour)
	}
	return func(value any) uint8 {
		if i, found := slices.BinarySearch(named, spell(value)); found {
			return uint8(i)
		}
		return uint8(len(named))
	}
}

func spell(value any) string {
	switch v := value.(type) {
	case string:
		return v
	case []byte:
		return string(v)
	case json.RawMessage:
		return string(v)
	}
	return fmt.Sprint(value)
}
