package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

// steps is the flags that work on the result of any verb that writes features.
type steps struct {
	precision   wholeNumber
	explode     bool
	add, having []string
	sort        []string
	limit       wholeNumber
	keep, drop  []string
}

func (s *steps) addFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.Var(&s.precision, "precision", "round coordinates to `N` decimals, keeping geometry valid and shared borders shared")
	set.BoolVar(&s.explode, "explode", false, "give each part of a result a feature of its own")
	set.StringArrayVar(&s.add, "add", nil, "add or replace a `field` of the results, as in 'ha = AREA()'; may be repeated")
	set.StringArrayVar(&s.having, "having", nil, "write only the results that meet this SQL `condition`; if repeated, all must hold")
	set.StringArrayVar(&s.sort, "sort", nil, "sort the results by these `fields` or expressions, as in 'F desc, G'; nulls come last")
	set.Var(&s.limit, "limit", "write only the first `N` results")
	set.StringSliceVar(&s.keep, "keep", nil, "write only these `fields` of the results")
	set.StringSliceVar(&s.drop, "drop", nil, "leave out these `fields` of the results")
}

// applySteps returns a verb's result after the steps that the flags ask for. Their order is fixed, and promised.
func (a *app) applySteps(result *polyq.Layer) *polyq.Layer {
	s := &a.steps
	if s.precision.given { // first, since it may divide a polygon, and so that what is measured is what is written
		result = polyq.Round(result, s.precision.value)
		a.movesBorders = true
	}
	if s.explode {
		result = polyq.Explode(result)
	}
	for _, field := range s.add {
		result = polyq.Add(result, field, a.unitOptions()...)
	}
	for _, condition := range s.having {
		result = polyq.Filter(result, append(a.unitOptions(), polyq.Where(condition))...)
	}
	if s.sort != nil {
		result = polyq.Sort(result, strings.Join(s.sort, ","), a.unitOptions()...)
	}
	if s.limit.given {
		result = polyq.Limit(result, s.limit.value)
	}
	if s.keep != nil {
		result = polyq.Filter(result, polyq.Select(s.keep...))
	}
	if s.drop != nil {
		result = polyq.Drop(result, s.drop...)
	}
	return result
}

// given reports whether there is any step.
func (s *steps) given() bool {
	return s.precision.given || s.explode || s.choosesRows() || s.nameFields()
}

// nameFields reports whether a step may name a field, which must then be read even if it is not written.
func (s *steps) nameFields() bool {
	return len(slices.Concat(s.add, s.having, s.sort, s.keep, s.drop)) > 0
}

func (s *steps) choosesRows() bool   { return s.having != nil || s.limit.given }
func (s *steps) choosesFields() bool { return s.keep != nil || s.drop != nil }

// wholeNumber is a flag that takes a whole number of 0 or more.
type wholeNumber struct {
	value int
	given bool
}

func (l *wholeNumber) String() string { return "" }
func (l *wholeNumber) Type() string   { return "N" }

func (l *wholeNumber) Set(text string) (err error) {
	l.given = true
	if l.value, err = strconv.Atoi(text); err != nil || l.value < 0 {
		return errors.New("it must be a whole number of 0 or more")
	}
	return nil
}
