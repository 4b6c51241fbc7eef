// Package aggregate reduces the values of many rows to one: their sum, their mean, and so on.
//
// [Parse] reads what a user wrote, [Request.Bind] checks it against the type of its field, and a [State] takes in
// one value after another. The same values in the same order give the same bits on every platform. Where values come
// in no order, each makes a [Partial], and those are merged.
package aggregate

import (
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

// Func is a way of reducing values.
type Func string

// The functions. The last two need a [Weight] with each value.
const (
	Sum       Func = "sum"
	Mean      Func = "mean"
	Min       Func = "min"
	Max       Func = "max"
	First     Func = "first"
	Distinct  Func = "distinct"
	Apportion Func = "apportion"
	WMean     Func = "wmean"
)

var funcs = []Func{Sum, Mean, Min, Max, First, Distinct, Apportion, WMean}

// Weighted reports whether the function needs to know how much of each feature lies in a zone.
func (f Func) Weighted() bool { return f == Apportion || f == WMean }

// Request is a function of a field, as the user named it.
type Request struct {
	Func  Func
	Field string
}

func (r Request) String() string { return string(r.Func) + "(" + r.Field + ")" }

// CheckWeights returns an error if the request needs weights that the data cannot have in the zones. It is given the
// names of the two layers, the lower of their dimensions, and that of the data.
func (r Request) CheckWeights(zones, data string, shared, ofData geom.Dimension) error {
	size := "area"
	if ofData == geom.Lines {
		size = "length"
	}
	switch {
	case !r.Func.Weighted():
	case ofData == geom.Points:
		return misuse.Errorf("%v needs polygons or lines, and %s has points; use sum or mean", r, data)
	case shared == geom.Points, shared < ofData && r.Func == Apportion:
		return misuse.Errorf("%v needs zones that can hold a part of a feature, and those of %s have no %s", r, zones, size)
	}
	return nil
}

// Parse reads a list such as "sum(pop), mean(rent)". A name whose brackets do not pair up goes in double quotes.
func Parse(list string) (requests []Request, err error) {
	for rest := strings.TrimSpace(list); rest != ""; {
		name, after, _ := strings.Cut(rest, "(")
		field, after, closed := cutField(after)
		after, more := strings.CutPrefix(strings.TrimSpace(after), ",")
		if !closed || field == "" || !more && after != "" {
			return nil, misuse.Errorf("%q is no list of aggregates, such as sum(pop),mean(rent)", list)
		}
		f := Func(strings.ToLower(strings.TrimSpace(name)))
		if !slices.Contains(funcs, f) {
			return nil, misuse.Unknown("aggregate", f, funcs)
		}
		requests = append(requests, Request{f, field})
		rest = strings.TrimSpace(after)
	}
	return requests, nil
}

// cutField cuts text, which follows an opening bracket, around the bracket that closes it.
func cutField(text string) (field, after string, closed bool) {
	depth := 0
	quoted := false
	for i, c := range text {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ')':
			return unquote(strings.TrimSpace(text[:i])), text[i+1:], true
		}
	}
	return "", "", false
}

// unquote returns a name without its quotes, if it has any. Within them, two stand for one, as in SQL.
func unquote(name string) string {
	if len(name) < 2 || name[0] != '"' || name[len(name)-1] != '"' {
		return name
	}
	return strings.ReplaceAll(name[1:len(name)-1], `""`, `"`)
}

// Column is a function of a field that it suits.
type Column struct {
	Func   Func
	Output loaders.Field
}

// Bind returns the column that the request makes of a field, or an error if the field's type does not suit it.
func (r Request) Bind(field loaders.Field) (Column, error) {
	c := Column{Func: r.Func, Output: loaders.Field{Name: string(r.Func) + "_" + field.Name, Type: field.Type}}
	switch r.Func {
	case First:
	case Distinct:
		c.Output.Type = loaders.Int
	case Min, Max:
		if field.Type == loaders.JSON {
			return c, misuse.Errorf("%v needs values that have an order, and those of %s are nested or of several types", r, field.Name)
		}
	default:
		if field.Type != loaders.Int && field.Type != loaders.Float {
			return c, misuse.Errorf("%v needs numbers, and the field %s is of type %v", r, field.Name, field.Type)
		}
		if r.Func != Sum {
			c.Output.Type = loaders.Float
		}
	}
	return c, nil
}
