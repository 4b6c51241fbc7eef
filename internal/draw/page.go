package draw

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

const margin = 16

// page is a picture in the making. Its height is known last, so the body waits in memory.
type page struct {
	settings
	top  int // where the content starts, below any title
	body bytes.Buffer
}

func newPage(options []Option) (*page, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	p := &page{settings: s, top: margin}
	if p.title != "" {
		p.text(margin, p.top+titleFont.size, p.room(), titleFont, p.title)
		p.top += 2 * titleFont.size
	}
	return p, nil
}

// room returns the width between the margins.
func (p *page) room() int { return p.width - 2*margin }

func (p *page) printf(format string, args ...any) { fmt.Fprintf(&p.body, format, args...) }

// text writes one line from x along the baseline y, shortened to fit the room.
func (p *page) text(x, y, room int, f font, s string) {
	p.printf(`<text x="%d" y="%d" font-size="%d" font-weight="%s" fill="%s">%s</text>`+"\n",
		x, y, f.size, f.weight, f.colour, escape(f.fit(s, room)))
}

// finish adds the note to a picture whose content ends at bottom, and writes it all in one call.
func (p *page) finish(w io.Writer, bottom int) error {
	for paragraph := range strings.Lines(p.note) {
		for _, line := range footFont.wrap(paragraph, p.room()) {
			bottom += footFont.size * 3 / 2
			p.text(margin, bottom, p.room(), footFont, line)
		}
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"`+
		` font-family="Helvetica, Arial, sans-serif">`+"\n", p.width, bottom+margin)
	if p.title != "" {
		fmt.Fprintf(&out, "<title>%s</title>\n", escape(p.title))
	}
	out.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	out.Write(p.body.Bytes())
	out.WriteString("</svg>\n")
	if _, err := out.WriteTo(w); err != nil {
		return fmt.Errorf("draw: %w", err)
	}
	return nil
}
