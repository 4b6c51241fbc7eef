package expr

import (
	"strings"
	"unicode"
	"unicode/utf8"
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
	at   int    // its offset in the text
}

// advance moves to the next token.
func (p *parser) advance() {
	p.rest = strings.TrimSpace(p.rest)
	p.token = token{kind: endToken, at: len(p.source) - len(p.rest)}
	if p.rest == "" {
		return
	}
	kind, length := scan(p.rest)
	quoted := kind == stringToken || kind == quotedToken
	switch {
	case length == 0 && quoted:
		p.fail("the quote at %s is never closed", p.rest)
		return
	case length == 0:
		p.fail("cannot read %s", p.rest)
		return
	}
	p.kind, p.text, p.rest = kind, p.rest[:length], p.rest[length:]
	if quoted {
		p.text = Unquote(p.text)
	}
}

// scan returns the kind of the token that s starts with, and its length, which is 0 if it is malformed.
func scan(s string) (tokenKind, int) {
	switch first, _ := utf8.DecodeRuneInString(s); {
	case first == '_' || unicode.IsLetter(first):
		return wordToken, len(s) - len(strings.TrimLeftFunc(s, continuesWord))
	case s[0] == '.' && numberLength(s) == 0:
		return symbolToken, 1
	case first == '.' || '0' <= first && first <= '9':
		return numberToken, numberLength(s)
	case first == '\'':
		return stringToken, quotedLength(s)
	case first == '"' || first == '`':
		return quotedToken, quotedLength(s)
	}
	switch s[:min(2, len(s))] {
	case "<=", ">=", "<>", "!=", "==", "&&", "||":
		return symbolToken, 2
	}
	return symbolToken, oneIf(strings.ContainsAny(s[:1], "-+*/%()[],<>=!"))
}

func continuesWord(r rune) bool {
	return unicode.IsLetter(r) || r == '_' || r == ':' || unicode.IsNumber(r) || unicode.IsMark(r)
}

// numberLength measures digits with at most one point among them, and an exponent if one follows.
func numberLength(s string) int {
	skipDigits := func(s string) string { return strings.TrimLeft(s, "0123456789") }
	rest := skipDigits(strings.TrimPrefix(skipDigits(s), "."))
	if s[:len(s)-len(rest)] == "." {
		return 0
	}
	if len(rest) > 1 && (rest[0] == 'e' || rest[0] == 'E') {
		exponent := rest[1+oneIf(rest[1] == '+' || rest[1] == '-'):]
		if after := skipDigits(exponent); len(after) < len(exponent) {
			rest = after
		}
	}
	return len(s) - len(rest)
}

// quotedLength measures up to the closing quote. A quote, but not a backquote, stands for itself if it is doubled.
func quotedLength(s string) int {
	length := 0
	for i := 1; i < len(s); i++ {
		if s[i] != s[0] {
			continue
		}
		length = i + 1
		if s[0] == '`' || !strings.HasPrefix(s[length:], s[:1]) {
			break
		}
		i++
	}
	return length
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
