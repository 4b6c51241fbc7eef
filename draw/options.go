package draw

import (
	"github.com/polyq/polyq/internal/misuse"
)

const (
	defaultWidth = 1000
	minWidth     = 200
	maxWidth     = 10000
)

// ErrArgument reports a width, a layer or a geometry that cannot be drawn. It is one error in all of polyq.
var ErrArgument = misuse.Err

// Option changes a picture.
type Option func(*settings)

type settings struct {
	width int
	title string
}

// Width sets the width of the whole picture, from 200 to 10,000 pixels; the default is 1,000.
// The height follows from what is drawn. A wider picture keeps more detail.
func Width(pixels int) Option { return func(s *settings) { s.width = pixels } }

// Title puts a line of text above the picture.
func Title(text string) Option { return func(s *settings) { s.title = text } }

func settle(options []Option) (settings, error) {
	s := settings{width: defaultWidth}
	for _, option := range options {
		option(&s)
	}
	if s.width < minWidth || s.width > maxWidth {
		return s, misuse.Errorf("the width is %d pixels, but must be from %d to %d", s.width, minWidth, maxWidth)
	}
	return s, nil
}
