package wkt

import (
	"bytes"

	"github.com/polyq/polyq/loaders/internal/record"
)

// fail keeps the first error and drops the rest of the text, so that every loop ends.
func (p *Parser) fail(err error) {
	if p.err == nil && err != nil {
		p.err, p.rest = err, nil
	}
}

func (p *Parser) unexpected(want string) {
	if len(p.rest) == 0 {
		p.fail(record.Corrupt("the WKT is cut off: expected %s", want))
	}
	p.fail(record.Corrupt("bad WKT: expected %s at %.20q", want, p.rest))
}

func (p *Parser) warn(n record.Note) {
	if p.Warn != nil {
		p.Warn(n)
	}
}

func (p *Parser) skipSpace() {
	for len(p.rest) > 0 && p.rest[0] <= ' ' {
		p.rest = p.rest[1:]
	}
}

func (p *Parser) word() []byte {
	p.skipSpace()
	n := 0
	for n < len(p.rest) && p.rest[n]|0x20-'a' < 26 {
		n++
	}
	word := p.rest[:n]
	p.rest = p.rest[n:]
	return word
}

func (p *Parser) acceptWord(want string) bool {
	before := p.rest
	if word := p.word(); len(word) == len(want) && bytes.EqualFold(word, []byte(want)) {
		return true
	}
	p.rest = before
	return false
}

func (p *Parser) accept(c byte) bool {
	if p.skipSpace(); len(p.rest) == 0 || p.rest[0] != c {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

// enter starts a list and reports whether it has an element.
func (p *Parser) enter() bool {
	if p.accept('(') {
		return !p.accept(')')
	}
	if !p.acceptWord("EMPTY") {
		p.unexpected(`"("`)
	}
	return false
}

// more reports whether another element follows.
func (p *Parser) more() bool {
	if p.accept(',') {
		return true
	}
	if !p.accept(')') {
		p.unexpected(`"," or ")"`)
	}
	return false
}
