package geojson

import (
	"cmp"
	"encoding/json"

	"github.com/polyq/polyq/loaders/internal/record"
)

// setCRS records the coordinate system that a crs member names. A file may repeat the member, but may
// not name two systems.
func (s *Source) setCRS(value []byte) error {
	name, err := crsName(value)
	if err != nil || name == "" {
		return err
	}
	if s.crs != "" && name != s.crs {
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
