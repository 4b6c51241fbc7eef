package definition

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxDepth bounds the nesting of a definition. Real ones stay below ten.
const maxDepth = 100

// A node is one KEYWORD[...] of well-known text. The methods of a nil node find nothing.
type node struct {
	keyword  string
	values   []string
	children []*node
}

// parseWKT returns the tree of the node that s starts with, or nil if it does not start with a whole one.
// Brackets may be square or round.
func parseWKT(s string) *node {
	var stack []*node // the nodes whose brackets are open, outermost first
	for s != "" && len(stack) <= maxDepth {
		token, rest, ok := cutToken(s)
		if !ok {
			return nil
		}
		s = strings.TrimLeft(rest, " \t\r\n")
		if strings.HasPrefix(s, "[") || strings.HasPrefix(s, "(") {
			s = s[1:]
			stack = append(stack, &node{keyword: strings.ToUpper(token)})
			continue
		}
		if len(stack) == 0 {
			return nil
		}
		top := stack[len(stack)-1]
		top.values = append(top.values, token)
		if strings.HasPrefix(s, "]") || strings.HasPrefix(s, ")") {
			s = s[1:]
			stack = stack[:len(stack)-1]
			if len(stack) == 0 {
				return top
			}
			parent := stack[len(stack)-1]
			parent.children = append(parent.children, top)
		}
	}
	return nil
}

// cutToken skips commas and spaces, and cuts off a quoted string or else the text before the next
// bracket or comma, which may be empty. It fails if there is neither.
func cutToken(s string) (token, rest string, ok bool) {
	s = strings.TrimLeft(s, " \t\r\n,")
	if quoted, isQuoted := strings.CutPrefix(s, `"`); isQuoted {
		token, rest, _ = strings.Cut(quoted, `"`)
		for strings.HasPrefix(rest, `"`) { // a doubled quote stands for one
			_, rest, _ = strings.Cut(rest[1:], `"`)
			token = strings.TrimSuffix(quoted[:len(quoted)-len(rest)], `"`)
		}
		return strings.ReplaceAll(token, `""`, `"`), rest, true
	}
	end := strings.IndexAny(s, "[](),")
	if end < 0 {
		return "", "", false
	}
	return strings.TrimSpace(s[:end]), s[end:], true
}

// child returns the first child with one of the keywords.
func (n *node) child(keywords ...string) *node {
	if n != nil {
		for _, c := range n.children {
			if slices.Contains(keywords, c.keyword) {
				return c
			}
		}
	}
	return nil
}

// all returns the children with a keyword.
func (n *node) all(keyword string) []*node {
	if n == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.children), func(c *node) bool { return c.keyword != keyword })
}

// find returns the first node with one of the keywords, in the order of the text.
func (n *node) find(keywords ...string) *node {
	if n == nil || slices.Contains(keywords, n.keyword) {
		return n
	}
	for _, c := range n.children {
		if found := c.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

// text returns the node's value i, or "".
func (n *node) text(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// number returns the node's value i as a number: 0 if there is none, and NaN if it is no finite number.
func (n *node) number(i int) float64 {
	if n.text(i) == "" {
		return 0
	}
	return parseNumber(n.text(i))
}

// parseNumber returns NaN for anything but a finite number.
func parseNumber(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
