package conformance

import (
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// WKT parses well-known text as the test files spell it, with NaN, empty parts and linear rings, which
// the loaders refuse. It panics on anything else.
func WKT(text string) orb.Geometry {
	words := tokens(strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ", ",", " , ").Replace(strings.ToUpper(text))))
	if len(words) == 0 {
		return nil
	}
	return words.geometry()
}

type tokens []string

func (t *tokens) next() string {
	word := (*t)[0]
	*t = (*t)[1:]
	return word
}

func list[T any](t *tokens, item func() T) (items []T) {
	for more := t.next() == "("; more; more = t.next() == "," {
		items = append(items, item())
	}
	return items
}

func (t *tokens) point() (p orb.Point) {
	for i := range p {
		var err error
		if p[i], err = strconv.ParseFloat(t.next(), 64); err != nil {
			panic(err)
		}
	}
	return p
}

func (t *tokens) line() orb.LineString { return list(t, t.point) }

func (t *tokens) polygon() orb.Polygon {
	return list(t, func() orb.Ring { return list(t, t.point) })
}

func (t *tokens) geometry() orb.Geometry {
	switch kind := t.next(); kind {
	case "POINT":
		if points := t.line(); len(points) > 0 {
			return points[0]
		}
		return orb.MultiPoint{}
	case "MULTIPOINT":
		var points orb.MultiPoint
		for _, part := range list(t, func() orb.LineString {
			if word := (*t)[0]; word == "(" || word == "EMPTY" {
				return t.line()
			}
			return orb.LineString{t.point()}
		}) {
			points = append(points, part...)
		}
		return points
	case "LINESTRING":
		return t.line()
	case "LINEARRING":
		return orb.Ring(t.line())
	case "MULTILINESTRING":
		return orb.MultiLineString(list(t, t.line))
	case "POLYGON":
		return t.polygon()
	case "MULTIPOLYGON":
		return orb.MultiPolygon(list(t, t.polygon))
	case "GEOMETRYCOLLECTION":
		return orb.Collection(list(t, t.geometry))
	default:
		panic("unknown kind of geometry: " + kind)
	}
}
