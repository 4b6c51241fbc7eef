package wkt

import (
	"bytes"

	"github.com/polyq/polyq/loaders/internal/record"
)

// fail keeps the first error and drops the rest of the text, so that every loop ends. It ignores nil.
func (p *Parser) fail(err error) {
	if p.err == nil && err != nil {
		p.err = err
		p.rest = nil
	}
}

func (p *Parser) unexpected(want string) {
	if len(p.rest) == 0 {
		p.fail(record.Corrupt("the WKT is cut off: expected %s", want))
		return
	}
	p.fail(record.Corrupt("bad WKT: expected %s at %.20q", want, p.rest))
}

func (p *Parser) skipSpace() {
	for len(p.rest) > 0 && p.rest[0] <= ' ' {
		p.rest = p.rest[1:]
	}
}

// word consumes and returns the letters that come next, if any.
func (p *Parser) word() []byte {
	p.skipSpace()
	n := 0
	for n < len(p.rest) && isLetter(p.rest[n]) {
		n++
	}
	word := p.rest[:n]
	p.rest = p.rest[n:]
	return word
}

// caseBit is the one bit in which a lower-case ASCII letter differs from its capital.
const caseBit = 'a' - 'A'

// isLetter reports whether c is in a-z or A-Z. A byte below 'a' wraps round to a large one, so one
// comparison is enough.
func isLetter(c byte) bool { return (c|caseBit)-'a' < 26 }

// acceptMissing consumes a word that programs write for a missing ordinate, such as nan or -Inf.
func (p *Parser) acceptMissing() bool {
	if len(p.rest) == 0 || p.rest[0] == ',' || p.rest[0] == ')' { // as after almost every position
		return false
	}
	before := p.rest
	p.accept('-')
	if word := p.word(); len(word) > 0 && record.IsMissingCoordinate(word) {
		return true
	}
	p.rest = before
	return false
}

// atTypeName reports whether a word comes next that is not EMPTY.
func (p *Parser) atTypeName() bool { return !p.atList() && len(p.rest) > 0 && isLetter(p.rest[0]) }

// acceptWord consumes the next word if it is want, in any letter case, and reports whether it did.
func (p *Parser) acceptWord(want string) bool {
	before := p.rest
	if word := p.word(); len(word) == len(want) && bytes.EqualFold(word, []byte(want)) {
		return true
	}
	p.rest = before
	return false
}

// accept consumes c if it comes next, and reports whether it did.
func (p *Parser) accept(c byte) bool {
	p.skipSpace()
	if len(p.rest) == 0 || p.rest[0] != c {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

// atList reports whether the next byte could start a list: a parenthesis, or the E of EMPTY.
func (p *Parser) atList() bool {
	p.skipSpace()
	if len(p.rest) == 0 {
		return false
	}
	c := p.rest[0]
	return c == '(' || c == 'E' || c == 'e'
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

// more consumes the comma or parenthesis after an element, and reports whether another follows.
func (p *Parser) more() bool {
	if p.accept(',') {
		return true
	}
	if !p.accept(')') {
		p.unexpected(`"," or ")"`)
	}
	return false
}
