package main

import (
	"fmt"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/loaders"
)

type layer struct {
	name     string
	fields   []loaders.Field
	features iter.Seq[loaders.Feature]
}

func (j job) layers() []layer {
	return []layer{{
		"parcels",
		[]loaders.Field{{Name: "PARCEL", Type: loaders.String}, {Name: "LAND_USE", Type: loaders.String}},
		features(j.Parcels(j.parcels), func(p landscape.Parcel) loaders.Feature {
			return loaders.Feature{Geometry: p.Polygon, Values: []any{p.Code, p.LandUse}}
		}),
	}, {
		"bands",
		[]loaders.Field{{Name: "ELEV_MIN", Type: loaders.Int}, {Name: "ELEV_MAX", Type: loaders.Int}},
		features(slices.Values(j.Bands(j.resolution)), func(b landscape.Band) loaders.Feature {
			return loaders.Feature{Geometry: b.Polygon, Values: []any{b.ElevMin, b.ElevMax}}
		}),
	}, {
		"contours",
		[]loaders.Field{{Name: "ELEV", Type: loaders.Int}},
		features(slices.Values(j.Contours(j.resolution)), func(c landscape.Contour) loaders.Feature {
			return loaders.Feature{Geometry: c.Line, Values: []any{c.Elev}}
		}),
	}}
}

func features[T landscape.Parcel | landscape.Band | landscape.Contour](
	objects iter.Seq[T], convert func(T) loaders.Feature,
) iter.Seq[loaders.Feature] {
	return func(yield func(loaders.Feature) bool) {
		for object := range objects {
			if !yield(convert(object)) {
				return
			}
		}
	}
}

func (l layer) write(path string) error {
	w, err := loaders.Create(path, loaders.Schema{Fields: l.fields, CRS: loaders.CRS(fmt.Sprint("EPSG:", landscape.EPSG))})
	if err != nil {
		return err
	}
	defer w.Abort()
	for f := range l.features {
		if err := w.Write(f); err != nil {
			return err
		}
	}
	return w.Close()
}
