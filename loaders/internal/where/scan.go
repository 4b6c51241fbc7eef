package where

import (
	"regexp"
	"strings"
	"sync"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	stringToken // in single quotes
	quotedToken // in double quotes or backquotes
	symbolToken
)

type token struct {
	kind tokenKind
	text string // without quotes
	at   int
}

// tokenPattern has a group for each kind of token, in their order.
var tokenPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:([\pL_][\pL\pM\pN_:]*)|((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|('(?:[^']|'')*')|` +
		"(\"(?:[^\"]|\"\")*\"|`[^`]*`)" + `|(<=|>=|<>|!=|==|&&|\|\||[-+*/%()\[\],<>=!]))`)
})

// advance moves to the next token.
func (p *parser) advance() {
	p.rest = strings.TrimSpace(p.rest)
	p.token = token{at: len(p.source) - len(p.rest)}
	if p.rest == "" {
		return
	}
	groups := tokenPattern().FindStringSubmatch(p.rest)
	if groups == nil {
		if strings.ContainsAny(p.rest[:1], "'\"`") {
			p.fail("the quote at %s is never closed", p.rest)
		}
		p.fail("cannot read %s", p.rest)
		return
	}
	for p.kind = wordToken; groups[p.kind] == ""; {
		p.kind++
	}
	p.text, p.rest = groups[0], p.rest[len(groups[0]):]
	if quote := p.text[:1]; p.kind == stringToken || p.kind == quotedToken {
		p.text = strings.ReplaceAll(p.text[1:len(p.text)-1], quote+quote, quote)
	}
}

// accept takes the token if it is one of the keywords or symbols, and returns which, or "".
func (p *parser) accept(words ...string) string {
	for _, word := range words {
		if (p.kind == wordToken || p.kind == symbolToken) && strings.EqualFold(p.text, word) {
			p.advance()
			return word
		}
	}
	return ""
}

func (p *parser) expect(word string) {
	if p.accept(word) == "" {
		p.unexpected(word)
	}
}

func (p *parser) unexpected(want string) {
	if p.kind == endToken {
		p.fail("expected %s at the end", want)
	}
	p.fail("expected %s at %s", want, p.source[p.at:])
}
