package expr

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A truth is the answers of SQL's three-valued logic that are possible, as a set. A row has just one, unless a date of
// its own cannot be read for sure. The rows within some bounds may have several.
type truth uint8

const (
	no truth = 1 << iota
	unknown
	yes
	anything = no | unknown | yes
)

func truthOf(b bool) truth {
	if b {
		return yes
	}
	return no
}

func (t truth) may(answer truth) bool { return t&answer != 0 }

// not swaps no and yes.
func (t truth) not() truth { return (t&no)<<2 | t&unknown | (t&yes)>>2 }

// and returns every answer that one of t and one of u give together.
func (t truth) and(u truth) truth {
	both := (t|u)&no | t&u&yes
	if t != no && u != no {
		both |= (t | u) & unknown
	}
	return both
}

// predicate returns the node that tests whether x is true. A value other than true and false is unknown.
func (p *parser) predicate(x expr) predicate {
	p.checkType(x, boolType)
	switch {
	case x.predicate != nil:
		return x.predicate
	case x.typ == boolType && !x.literal:
		return p.compare(equal, x, literal(column.BoolValue(true))).predicate
	}
	return testOfValues(x.vector, func(v *column.Value) truth {
		if isBool(v) {
			return truthOf(v.Kind == column.IsTrue)
		}
		return unknown
	})
}

func isBool(v *column.Value) bool { return v.Kind == column.IsFalse || v.Kind == column.IsTrue }

type isNull struct{ expr }

func (n *isNull) test(e *evaluation, rows []int, out []truth) {
	f := n.field
	if f == nil || f.Type.Storage() == column.InFloats || f.Type == column.JSON {
		testOfValues(n.vector, func(v *column.Value) truth { return truthOf(v.Kind == column.IsNull) })(e, rows, out)
		return
	}
	c := f.in(e)
	for i, row := range rows {
		out[i] = truthOf(c.IsNull(row))
	}
}

func (n *isNull) within(bounds func(*field) Bounds) truth {
	if n.field != nil && bounds(n.field).AllNull {
		return yes
	}
	return anything
}

// negateIf returns NOT x if negated is true, and otherwise x.
func (p *parser) negateIf(x expr, negated bool) expr {
	if !negated {
		return x
	}
	return condition(negation{p.predicate(x)})
}

type negation struct{ operand predicate }

func (n negation) test(e *evaluation, rows []int, out []truth) {
	n.operand.test(e, rows, out)
	for i := range out {
		out[i] = out[i].not()
	}
}

func (n negation) within(bounds func(*field) Bounds) truth { return n.operand.within(bounds).not() }

func (n negation) sift(e *evaluation, rows []int, answer truth, possible bool) []int {
	return sift(e, n.operand, rows, answer.not(), possible)
}

// allOf joins terms with AND, and anyOf joins them with OR, which is to say that they are not all false.
func (p *parser) allOf(terms ...expr) expr { return p.join(terms, false) }
func (p *parser) anyOf(terms ...expr) expr { return p.join(terms, true) }

func (p *parser) join(terms []expr, negated bool) expr {
	if len(terms) == 1 {
		return terms[0]
	}
	all := make(conjunction, len(terms))
	for i, term := range terms {
		all[i] = p.predicate(p.negateIf(term, negated))
	}
	return p.negateIf(condition(all), negated)
}

type conjunction []predicate

func (c conjunction) test(e *evaluation, rows []int, out []truth) {
	for i := range out {
		out[i] = yes
	}
	open, answers := everyRow(rows), make([]truth, len(rows))
	for term := 0; term < len(c) && len(open.rows) > 0; term++ {
		c[term].test(e, open.rows, answers[:len(open.rows)])
		open.keep(func(i, place int) bool {
			out[place] = out[place].and(answers[i])
			return out[place] != no
		})
	}
}

func (c conjunction) within(bounds func(*field) Bounds) truth {
	all := yes
	for _, term := range c {
		all = all.and(term.within(bounds))
	}
	return all
}

// A conjunction may be true if every term may be, and cannot be false if no term can. So each term in turn narrows the
// rows down to those. The other two questions ask for the rest of the rows.
func (c conjunction) sift(e *evaluation, rows []int, answer truth, possible bool) []int {
	if possible == (answer == yes) {
		for _, term := range c {
			rows = sift(e, term, rows, answer, possible)
		}
		return rows
	}
	others := c.sift(e, slices.Clone(rows), answer, !possible)
	kept := rows[:0]
	for _, row := range rows {
		if len(others) > 0 && others[0] == row {
			others = others[1:]
		} else {
			kept = append(kept, row)
		}
	}
	return kept
}
