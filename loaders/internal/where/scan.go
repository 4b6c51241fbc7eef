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
	at   int    // its offset in the condition
}

// tokenPattern matches the token at the start of a text. The number of the group that matches is the
// token's kind.
var tokenPattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		word         = `[\pL_][\pL\pM\pN_:]*`
		number       = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`
		singleQuoted = `'(?:[^']|'')*'`
		doubleQuoted = `"(?:[^"]|"")*"`
		backquoted   = "`[^`]*`"
		symbol       = `<=|>=|<>|!=|==|&&|\|\||[-+*/%()\[\],<>=!]`
	)
	groups := []string{word, number, singleQuoted, doubleQuoted + "|" + backquoted, symbol}
	return regexp.MustCompile(`^(?:(` + strings.Join(groups, `)|(`) + `))`)
})

// advance moves to the next token.
func (p *parser) advance() {
	p.rest = strings.TrimSpace(p.rest)
	p.token = token{kind: endToken, at: len(p.source) - len(p.rest)}
	if p.rest == "" {
		return
	}
	groups := tokenPattern().FindStringSubmatch(p.rest)
	if groups == nil {
		if strings.ContainsAny(p.rest[:1], "'\"`") {
			p.fail("the quote at %s is never closed", p.rest)
		} else {
			p.fail("cannot read %s", p.rest)
		}
		return
	}
	p.kind = wordToken
	for groups[p.kind] == "" {
		p.kind++
	}
	p.text = groups[0]
	p.rest = p.rest[len(p.text):]
	if p.kind == stringToken || p.kind == quotedToken {
		quote := p.text[:1]
		inner := p.text[1 : len(p.text)-1]
		p.text = strings.ReplaceAll(inner, quote+quote, quote)
	}
}

// accept consumes the token if it is one of the keywords or symbols. It returns that one, or "".
func (p *parser) accept(words ...string) string {
	if p.kind != wordToken && p.kind != symbolToken {
		return ""
	}
	for _, word := range words {
		if strings.EqualFold(p.text, word) {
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
		return
	}
	p.fail("expected %s at %s", want, p.source[p.at:])
}
