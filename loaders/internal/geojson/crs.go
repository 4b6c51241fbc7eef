package geojson

import (
	"cmp"
	"encoding/json"

	"github.com/polyq/polyq/loaders/internal/record"
)

// setCRS reads the crs member of the 2008 specification, and the looser forms that came before it.
func (s *Source) setCRS(value []byte) error {
	var member struct {
		Type       string
		Properties struct {
			Name, URN, Href string
			Code            json.Number
		}
	}
	var name string
	if json.Unmarshal(value, &name) != nil {
		if err := json.Unmarshal(value, &member); err != nil {
			return record.Corrupt("the crs member is not a name or an object that holds one")
		}
		p := member.Properties
		if name = cmp.Or(p.Name, p.URN, p.Href); name == "" && p.Code != "" {
			name = member.Type + ":" + p.Code.String()
		}
	}
	if name != "" && s.crs != "" && name != s.crs {
		return record.Unsupported("the file mixes the coordinate systems %s and %s", s.crs, name)
	}
	s.crs = cmp.Or(s.crs, name)
	return nil
}
