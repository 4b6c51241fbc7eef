package plan

import (
	"fmt"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// degrees returns a system of longitude and latitude, for a call to which only its unit matters, and not its datum.
func degrees() crs.System { return crs.Parse("EPSG:4326") }

// isInDegrees reports whether coordinates are longitudes and latitudes in degrees, and not in grads.
func isInDegrees(system loaders.CRS) bool {
	parsed := units.Parse(system)
	return parsed.Geographic() && ground.IsDegree(parsed.Unit())
}

// Assume returns the system of a layer, given its own and one that is assumed, which may be empty. That holds if the layer
// names none, or only the code of which it is the definition.
func Assume(own, assumed loaders.CRS) loaders.CRS {
	switch {
	case assumed == "":
		return own
	case own == "", own == loaders.AssumedWGS84, units.Parse(own).Unit() == 0 && !Overrules(own, assumed):
		return assumed
	}
	return own
}

// commonCRS returns the coordinate system of a job's result, or an error if its inputs are in different ones.
func (j *Job) commonCRS(left, right *Schema) (loaders.CRS, error) {
	common, warnings, err := loaders.CommonCRS(left.Name, left.CRS, right.Name, right.CRS)
	if j.IgnoreCRS {
		return common, nil
	}
	_, attaches := j.layer.verb.(Attach) // its pieces were made from the coordinates as they are
	if err != nil {
		cure := "add"
		if attaches {
			cure = "convert the second beforehand, with"
		}
		return "", fmt.Errorf("%w\nTo work in the first, %s %s. If the coordinates are right as they are, add %s",
			err, cure, left.crsOption(), wording.Option("polyq.IgnoreCRS", "--ignore-crs"))
	}
	if left.bare || right.bare {
		return common, nil
	}
	j.layer.log.add(warnings...)
	return common, nil
}

// crsOption returns, for a message, the option that makes a job work in the node's system.
func (s *Schema) crsOption() string {
	target := s.Name
	if code := s.CRS.EPSG(); code != 0 {
		target = fmt.Sprint("EPSG:", code)
	}
	return wording.OptionWith("polyq.CRS", "--crs", target)
}

// besideOthers is inSystem for a layer that a query asks about or a map shows, where bare geometry stays as it is.
func (j *Job) besideOthers(in Input) (Input, error) {
	if in.Describe().bare {
		return in, nil
	}
	return j.inSystem(in, new(cache))
}
