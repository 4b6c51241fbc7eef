package loaders

import (
	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A rowSystem is the coordinate system that the rows of a file name for themselves, by a crs member or an
// SRID. A layer has one system, so they must agree. The zero value has seen none.
type rowSystem struct {
	first  record.System
	agreed map[string]bool // the names that are known to mean the first
}

// add takes in the systems that a batch names.
func (r *rowSystem) add(systems []record.System) error {
	for _, s := range systems {
		if r.agreed == nil {
			r.first = s
			r.agreed = map[string]bool{s.Name: true}
		}
		if r.agreed[s.Name] {
			continue
		}
		if same, _ := crs.Compare(CRS(s.Name).system(), CRS(r.first.Name).system()); !same {
			return record.At(s.Row, 0, record.Unsupported("the file mixes coordinate systems: this row is in %s, and row %d is in %s",
				CRS(s.Name).Name(), r.first.Row, CRS(r.first.Name).Name()))
		}
		r.agreed[s.Name] = true
	}
	return nil
}

// apply makes the rows' system the file's, unless the file as a whole names one that is plainly another.
func (r *rowSystem) apply(h *record.Header) error {
	rows := CRS(r.first.Name)
	file := CRS(h.CRS)
	if rows == "" {
		return nil
	}
	h.CRS = r.first.Name
	if file == "" || file == rows {
		return nil
	}
	both := "this row is in " + rows.Name() + ", and the file as a whole is said to be in " + file.Name()
	switch same, certain := crs.Compare(rows.system(), file.system()); {
	case same:
	case certain:
		return record.At(r.first.Row, 0, record.Unsupported("the file mixes coordinate systems: %s", both))
	default:
		h.Warnings.Add(record.Note{Kind: record.WarnCRS, Message: both + "; the row's system is used"}, r.first.Row)
	}
	return nil
}

// checkPlainPart refuses GeoJSON that was joined from a file in WGS 84, which names no system, and one in another.
func checkPlainPart(h record.Header) error {
	if same, certain := crs.Compare(CRS(h.CRS).system(), AssumedWGS84.system()); h.PlainPart && certain && !same {
		return record.Unsupported("the file mixes coordinate systems: a part is in %s, and another names none and so is in WGS 84",
			CRS(h.CRS).Name())
	}
	return nil
}
