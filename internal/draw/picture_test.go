package draw

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"image"
	"image/png"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
)

// element is SVG as an XML parser sees it.
type element struct {
	XMLName   xml.Name
	Width     string    `xml:"width,attr"`
	Height    string    `xml:"height,attr"`
	Fill      string    `xml:"fill,attr"`
	Opacity   string    `xml:"opacity,attr"`
	X         float64   `xml:"x,attr"`
	Y         float64   `xml:"y,attr"`
	FontSize  float64   `xml:"font-size,attr"`
	Transform string    `xml:"transform,attr"`
	Halo      string    `xml:"paint-order,attr"`
	Data      string    `xml:"d,attr"`
	Points    string    `xml:"points,attr"`
	Href      string    `xml:"href,attr"`
	Text      string    `xml:",chardata"`
	Children  []element `xml:",any"`
}

func parse(t *testing.T, svg []byte) element {
	t.Helper()
	var root element
	require.NoError(t, xml.Unmarshal(svg, &root))
	require.Equal(t, "#fff", root.all("rect")[0].Fill)
	return root
}

func mapOf(t *testing.T, layers []Layer, options ...Option) element {
	t.Helper()
	var svg bytes.Buffer
	_, err := Map(&svg, layers, options...)
	require.NoError(t, err)
	return parse(t, svg.Bytes())
}

func errorOf(w io.Writer, layers []Layer, options ...Option) error {
	_, err := Map(w, layers, options...)
	return err
}

// columnOf returns a column that takes values of any types.
func columnOf(values ...any) *column.Column {
	c := &column.Column{Field: column.Field{Type: column.JSON}}
	for _, given := range values {
		value, _ := column.ValueOf(given)
		c.AppendValue(value)
	}
	return c
}

func (e element) all(name string) (found []element) {
	for _, child := range e.Children {
		if child.XMLName.Local == name {
			found = append(found, child)
		}
		found = append(found, child.all(name)...)
	}
	return found
}

func (e element) texts() (lines []string) {
	for _, text := range e.all("text") {
		lines = append(lines, text.Text)
	}
	return lines
}

var integer = regexp.MustCompile(`-?\d+`)

// lines returns the subpaths of all the paths in e, in pixels.
func (e element) lines() (lines []orb.Ring) {
	for _, p := range e.all("path") {
		var pen orb.Point
		for _, data := range strings.Split(p.Data, "m")[1:] {
			var line orb.Ring
			steps := integer.FindAllString(strings.TrimSuffix(data, "h0"), -1)
			for i, step := range steps {
				d, _ := strconv.ParseFloat(step, 64)
				if pen[i%2] += d / grain; i%2 == 1 {
					line = append(line, pen)
				}
			}
			if strings.HasSuffix(data, "z") {
				pen = line[0]
				line = append(line, pen)
			}
			lines = append(lines, line)
		}
	}
	return lines
}

func (e element) bitmap(t *testing.T) image.Image {
	t.Helper()
	require.Len(t, e.all("image"), 1)
	_, data, _ := strings.Cut(e.all("image")[0].Href, "base64,")
	bitmap, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(data)))
	require.NoError(t, err)
	return bitmap
}

func square(x, y, side float64) orb.Ring {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToRing()
}

func plain(geometries ...orb.Geometry) []Layer { return []Layer{{Geometries: geometries}} }
