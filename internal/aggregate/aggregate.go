// Package aggregate reduces the values of many rows to one: their sum, their mean, and so on.
//
// [Parse] reads what a user wrote, [Request.Bind] checks it against the type of its field, [Classes] numbers the groups
// of rows, and [Cells] takes in their values. Sums are exact until they are read, and ties go by row number. So the same
// rows give the same bits on every platform, in whatever order and batches they come, and however cells are merged.
package aggregate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// Func is a way of reducing values.
type Func string

// The functions. The last two need a [Weight] with each value.
const (
	Total     Func = "sum"
	Mean      Func = "mean"
	Min       Func = "min"
	Max       Func = "max"
	First     Func = "first"
	Distinct  Func = "distinct"
	Median    Func = "median"
	Mode      Func = "mode"
	List      Func = "list"
	Apportion Func = "apportion"
	WMean     Func = "wmean"
)

var funcs = []Func{Total, Mean, Min, Max, First, Distinct, Median, Mode, List, Apportion, WMean}

// Weighted reports whether the function needs to know how much of each feature lies in a zone.
func (f Func) Weighted() bool { return f == Apportion || f == WMean }

// Weight is how much of a feature lies in a zone.
type Weight struct {
	Size float64 // its area or length there
	Part float64 // that, as a part of its whole, from 0 to 1
}

// Request is a function of a field or an expression, as the user wrote it.
type Request struct {
	Func     Func
	Argument string
	Name     string // of the result; may be empty
}

func (r Request) String() string { return string(r.Func) + "(" + r.Argument + ")" }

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

// Parse reads a list such as "sum(pop), mean(rent) AS rent". A name whose brackets do not pair up goes in double quotes.
func Parse(list string) (requests []Request, err error) {
	list = strings.TrimSpace(list)
	if list == "" {
		return nil, nil
	}
	for _, item := range expr.Split(strings.TrimSuffix(list, ",")) {
		call, name := expr.CutName(item)
		function, argument, ok := cutCall(call)
		if !ok {
			return nil, misuse.Errorf("%q is no list of aggregates, such as sum(pop),mean(rent)", list)
		}
		f := Func(strings.ToLower(function))
		if !slices.Contains(funcs, f) {
			return nil, misuse.Unknown("aggregate", f, funcs)
		}
		requests = append(requests, Request{f, argument, name})
	}
	return requests, nil
}

// cutCall takes text of the form function(argument) apart.
func cutCall(call string) (function, argument string, ok bool) {
	function, argument, _ = strings.Cut(call, "(")
	argument, ok = strings.CutSuffix(argument, ")")
	// In "sum(a) mean(b)" the first bracket closes too soon, and a comma after it would divide the text.
	closesLast := len(expr.Split("("+strings.ReplaceAll(argument, ")", "),"))) == 1
	argument = strings.TrimSpace(argument)
	return strings.TrimSpace(function), argument, ok && closesLast && argument != ""
}

// Column is a function of a field that it suits.
type Column struct {
	Func   Func
	Output column.Field
	Scale  uint8 // of a field of decimals
}

// The digits of a sum of decimals: all of them, and the fewest that come before its point.
const (
	maxDigits   = 18
	wholeDigits = 12
)

// Bind returns the column that the request makes of a field, or an error if the field's type does not suit it.
func (r Request) Bind(field column.Field) (Column, error) {
	plain := field.Plain().Type
	output := column.Field{Type: column.Float}
	switch r.Func {
	case First, Mode:
		output = field
	case List:
		output.Type = column.JSON
	case Min, Max:
		if plain == column.JSON {
			return Column{}, misuse.Errorf("%v needs values that have an order, and those of %s are nested or of several types", r, field.Name)
		}
		output = field
	case Distinct:
		output.Type = column.Int
	default:
		if plain != column.Int && plain != column.Float {
			return Column{}, misuse.Errorf("%v needs numbers, and the field %s is of type %v", r, field.Name, plain)
		}
		if r.Func == Total {
			output.Type = plain
		}
		// A sum of decimals is one too, unless that would leave too few digits before the point. Then it is rounded once.
		if r.Func == Total && field.Scale > 0 && field.Scale <= maxDigits-wholeDigits {
			output = column.Field{Type: column.Decimal, Precision: maxDigits, Scale: field.Scale}
		}
	}
	output.Name = cmp.Or(r.Name, string(r.Func)+"_"+field.Name)
	return Column{r.Func, output, field.Scale}, nil
}
