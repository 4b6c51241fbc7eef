package crs

import (
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A node is one KEYWORD[...] of well-known text. The methods of a nil node find nothing.
type node struct {
	keyword  string
	values   []string
	children []*node
}

// parseTree returns nil unless s starts with a whole node.
func parseTree(s string) *node {
	var open []*node
	for s != "" && len(open) <= record.MaxDepth {
		var token string
		if s = strings.TrimLeft(s, " \t\r\n,"); strings.HasPrefix(s, `"`) {
			token, s, _ = strings.Cut(s[1:], `"`)
		} else if end := strings.IndexAny(s, "[](),"); end >= 0 {
			token, s = strings.TrimSpace(s[:end]), s[end:]
		} else {
			return nil
		}
		if strings.HasPrefix(s, "[") || strings.HasPrefix(s, "(") {
			open, s = append(open, &node{keyword: strings.ToUpper(token)}), s[1:]
			continue
		}
		if len(open) == 0 {
			return nil
		}
		top := open[len(open)-1]
		top.values = append(top.values, token)
		if strings.HasPrefix(s, "]") || strings.HasPrefix(s, ")") {
			if open, s = open[:len(open)-1], s[1:]; len(open) == 0 {
				return top
			}
			parent := open[len(open)-1]
			parent.children = append(parent.children, top)
		}
	}
	return nil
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

func (n *node) text(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

func (n *node) number(i int) float64 {
	x, _ := strconv.ParseFloat(n.text(i), 64)
	return x
}

// squeeze keeps the letters, in lower case, and the digits of a name.
func squeeze(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
