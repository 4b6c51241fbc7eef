package plan

// A tabular layer is a table of attributes: it has no geometry, and not merely none so far. The verbs that need none take it,
// and the others refuse it.
//
// But a file may be a table only because its columns of coordinates were not recognised. So one is never written as
// features without a word, unless the user has asked for no geometry.

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// takesTables reports whether the layer's verb can do without geometry.
func (l *Layer) takesTables() bool {
	_, groups := l.verb.(Dissolve)
	return groups || l.passesOn()
}

// needGeometry returns an error if the node is a table.
func (s *Schema) needGeometry() error {
	if !s.Tabular {
		return nil
	}
	return s.errorAt(noRow, fmt.Errorf("this job needs geometry, and found only a table; %s", nameTheGeometry()))
}

func nameTheGeometry() string {
	return "if it has any, name the geometry columns, one of WKT or WKB, or an x and a y, with " + wording.Option("polyq.GeometryColumns", "--geometry-columns")
}

// coordinateName matches the names that columns of coordinates have in some language, such as pickup_lat or Rechtswert.
var coordinateName = regexp.MustCompile(`(?i)(^|[^a-z])(x|y|lat|lon|long|lng)($|[^a-z])|l[ao](ng|t)itud|[ck]oord|easting|northing|(rechts|hoch|ost|nord)wert|(breiten|längen)grad`)

// shapeName matches those of a column of WKB.
var shapeName = regexp.MustCompile(`(?i)geo[mg]|wkb|shape`)

// checkWrittenAsFeatures is for a table that goes to a format for maps. It returns an error if its fields are named
// like geometry, and otherwise warns.
func (j *Job) checkWrittenAsFeatures(s *Schema) error {
	var suspects []string
	hasShape := false
	for _, field := range s.Fields {
		isShape := field.Type == column.Bytes && shapeName.MatchString(field.Name)
		if isShape || coordinateName.MatchString(field.Name) {
			suspects = append(suspects, field.Name)
		}
		hasShape = hasShape || isShape
	}
	cure := nameTheGeometry() + ", or ask for just the table with " + wording.Option("polyq.NoGeometry", "--no-geometry")
	if len(suspects) >= 2 || hasShape {
		return s.errorAt(noRow, fmt.Errorf("it has no known geometry columns, but %.200s may be coordinates; %s", wording.Line(strings.Join(suspects, ", ")), cure))
	}
	message := "it is a table, so the output has no geometry; " + cure
	j.layer.log.add(loaders.Warning{Kind: loaders.WarnGeometry, Path: s.Name, Message: message, Row: noRow, Count: 1})
	return nil
}
