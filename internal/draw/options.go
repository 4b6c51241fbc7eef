package draw

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

const (
	defaultWidth = 1000
	minWidth     = 200
	maxWidth     = 10000
	maxBreaks    = 100
)

// Option changes a picture.
type Option func(*settings)

type settings struct {
	width               int
	title, note, legend string
	breaks              []float64
	palette             string
	lonLat              func(orb.Point) (orb.Point, error)
	window              *orb.Bound
	degrees             bool
	metresPerUnit       func(at orb.Point) float64
}

// Width sets the width of the whole picture, from 200 to 10,000 pixels; the default is 1,000.
// The height follows from what is drawn. A wider picture keeps more detail.
func Width(pixels int) Option { return func(s *settings) { s.width = pixels } }

// Title puts a line of text above the picture.
func Title(text string) Option { return func(s *settings) { s.title = text } }

// Note puts small print under the picture, in as many lines as it takes.
func Note(text string) Option { return func(s *settings) { s.note = text } }

// Legend says what the legend of a [Map] calls the values, in place of the names of their layer and field.
func Legend(text string) Option { return func(s *settings) { s.legend = text } }

// Breaks sets the numbers at which the classes of a [Map] part. They must rise, and each belongs to the class above it.
func Breaks(breaks []float64) Option { return func(s *settings) { s.breaks = breaks } }

// Palette makes [Map] colour values by one of [PaletteNames].
func Palette(name string) Option { return func(s *settings) { s.palette = name } }

// NorthArrow puts one under a [Map]. The function gives the longitude and latitude of a point.
func NorthArrow(lonLat func(orb.Point) (orb.Point, error)) Option {
	return func(s *settings) { s.lonLat = lonLat }
}

// Window makes [Map] show only a rectangle. With [Degrees], one whose Min is east of its Max, and not north of
// it, lies across the 180th meridian.
func Window(window orb.Bound) Option { return func(s *settings) { s.window = &window } }

// Degrees tells [Map] that the coordinates are longitudes and latitudes. Layers that straddle the 180th
// meridian are then drawn together, and not at the two ends of the page.
func Degrees() Option { return func(s *settings) { s.degrees = true } }

// ScaleBar puts one under a [Map]. The function gives the metres in a step of 1 along the x axis at a point, or
// 0 if that is unknown: the bar is then in the units of the coordinates.
func ScaleBar(metresPerUnit func(at orb.Point) float64) Option {
	return func(s *settings) { s.metresPerUnit = metresPerUnit }
}

func settle(options []Option) (settings, error) {
	s := settings{width: defaultWidth}
	for _, option := range options {
		option(&s)
	}
	if s.width < minWidth || s.width > maxWidth {
		return s, misuse.Errorf("the width is %d pixels, but must be from %d to %d", s.width, minWidth, maxWidth)
	}
	if w := s.window; w != nil && (!geom.BoxOf(*w).Finite() || w.Left() == w.Right() || w.Bottom() == w.Top()) {
		return s, misuse.Errorf("the window must be finite, and have a width and a height")
	}
	return s, s.checkClasses()
}

func (s *settings) checkClasses() error {
	chosen, known := palettes[s.palette]
	if s.palette != "" && !known {
		return misuse.Unknown("palette", s.palette, PaletteNames())
	}
	if len(s.breaks) > maxBreaks {
		return misuse.Errorf("there are %d class breaks, and %d are the most", len(s.breaks), maxBreaks)
	}
	if chosen.scheme == categorical && len(s.breaks) >= len(chosen.colours) {
		return misuse.Errorf("the palette %s has %d colours, and the breaks make %d classes", s.palette, len(chosen.colours), len(s.breaks)+1)
	}
	for i, at := range s.breaks {
		if math.IsNaN(at) || math.IsInf(at, 0) || i > 0 && at <= s.breaks[i-1] {
			return misuse.Errorf("the class breaks must be finite and rise, but are %v", s.breaks)
		}
	}
	return nil
}
