// Package oneflag makes a flag of either command refuse a second value, which would replace the first.
package oneflag

import "fmt"

// A Guard remembers the value that a flag was given. The zero value has seen none.
type Guard struct{ first *string }

// Admit notes a value. It returns an error if the flag has another already.
func (g *Guard) Admit(text string) error {
	if g.first != nil && *g.first != text {
		return fmt.Errorf("it takes one value, and has %q already", *g.first)
	}
	g.first = &text
	return nil
}
