package geojson

import (
	"bytes"
	"cmp"
	"encoding/json"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders/internal/record"
)

// mayNameSystem is a quick test that is true of any text with a crs member that the schema needs.
func (d *decoder) mayNameSystem(b []byte) bool {
	return d.request.FirstPass() && bytes.Contains(b, []byte("crs"))
}

// system reads the crs member of a feature or a geometry.
func (d *decoder) system() {
	start := d.pos
	d.skip()
	if d.err != nil {
		return
	}
	// A file that has one on every feature repeats the same text, and parsing it is slow.
	if value := d.text[start:d.pos]; !bytes.Equal(value, d.crsText) {
		name, err := crsName(value)
		if err != nil {
			d.fail(err)
			return
		}
		d.crsText = value
		d.crsName = name
	}
	d.batch.AddSystem(d.crsName, d.row)
}

// setCRS records the coordinate system that a collection's crs member names. A file may repeat the
// member, but may not name two systems. value is nil if there is no such member.
func (s *Source) setCRS(value []byte) error {
	if value == nil {
		return nil
	}
	name, err := crsName(value)
	if err != nil || name == "" {
		return err
	}
	if s.crs != "" && name != s.crs && !sameSystem(name, s.crs) {
		return record.Unsupported("the file mixes the coordinate systems %s and %s", s.crs, name)
	}
	s.crs = name
	return nil
}

// crsName returns the name in the value of a crs member, or "" if it has none. It reads the named and
// linked forms of the 2008 specification, and the looser ones that came before it: a bare string, a
// URN, or an authority with a code.
func crsName(value []byte) (string, error) {
	var name string
	if json.Unmarshal(value, &name) == nil {
		return name, nil
	}
	var member struct {
		Type       string
		Properties struct {
			Name, URN, Href string
			Code            json.Number
		}
	}
	if err := json.Unmarshal(value, &member); err != nil {
		return "", record.Corrupt("the crs member is not a name or an object that holds one")
	}
	p := member.Properties
	name = cmp.Or(p.Name, p.URN, p.Href)
	if name == "" && p.Code != "" {
		name = member.Type + ":" + p.Code.String()
	}
	return name, nil
}

func sameSystem(a, b string) bool {
	same, _ := crs.Compare(crs.Parse(a), crs.Parse(b))
	return same
}
