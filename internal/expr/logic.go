package expr

import "github.com/polyq/polyq/internal/column"

// A truth is an answer in SQL's three-valued logic.
type truth uint8

const (
	no truth = iota
	unknown
	yes
)

func truthOf(b bool) truth {
	if b {
		return yes
	}
	return no
}

func (t truth) not() truth { return yes - t }

// predicate returns the node that tests whether x is true.
func (p *parser) predicate(x expr) predicate {
	p.checkType(x, boolType)
	if v, ok := x.scalar.(truthValue); ok {
		return v.predicate
	}
	if x.typ == boolType && !x.literal {
		return p.predicate(p.compare(equal, x, literal(column.BoolValue(true))))
	}
	return isTrue{x.scalar}
}

// A truthValue is a predicate as a scalar.
type truthValue struct{ predicate }

func (t truthValue) eval(e *evaluation, rows []int, out []column.Value) {
	answers := e.truths.borrow(len(rows))
	t.test(e, rows, answers)
	for i, answer := range answers {
		out[i] = column.Value{Kind: [...]column.Kind{no: column.IsFalse, unknown: column.IsNull, yes: column.IsTrue}[answer]}
	}
	e.truths.giveBack(answers)
}

// An isTrue is a scalar as a predicate. A value other than true and false is unknown.
type isTrue struct{ scalar }

func (t isTrue) test(e *evaluation, rows []int, out []truth) {
	values := e.eval(t.scalar, rows)
	for i, v := range values {
		out[i] = unknown
		if isBool(v) {
			out[i] = truthOf(v.Kind == column.IsTrue)
		}
	}
	e.values.giveBack(values)
}

func isBool(v column.Value) bool { return v.Kind == column.IsFalse || v.Kind == column.IsTrue }

type isNull struct{ scalar }

func (n isNull) test(e *evaluation, rows []int, out []truth) {
	if f, ok := n.scalar.(*field); ok && f.Type != column.JSON {
		c := f.in(e)
		for i, row := range rows {
			out[i] = truthOf(c.IsNull(row) || len(c.Floats) > 0 && !isFinite(c.Floats[row]))
		}
		return
	}
	values := e.eval(n.scalar, rows)
	for i, v := range values {
		out[i] = truthOf(v.Kind == column.IsNull)
	}
	e.values.giveBack(values)
}

// negateIf returns NOT x if negated is true, and otherwise x.
func (p *parser) negateIf(x expr, negated bool) expr {
	if !negated {
		return x
	}
	return computed(truthValue{negation{p.predicate(x)}}, boolType)
}

type negation struct{ operand predicate }

func (n negation) test(e *evaluation, rows []int, out []truth) {
	n.operand.test(e, rows, out)
	for i, answer := range out {
		out[i] = answer.not()
	}
}

// anyOf joins terms with OR, and allOf joins them with AND.
func (p *parser) anyOf(terms ...expr) expr { return p.join(yes, terms) }
func (p *parser) allOf(terms ...expr) expr { return p.join(no, terms) }

func (p *parser) join(decisive truth, terms []expr) expr {
	if len(terms) == 1 {
		return terms[0]
	}
	j := &junction{decisive, make([]predicate, len(terms))}
	for i, term := range terms {
		j.terms[i] = p.predicate(term)
	}
	return condition(j)
}

// A junction is OR or AND. Its answer is the decisive one as soon as a term's is, and later terms are not asked about
// that row. Failing that, it is unknown if any term's is, and otherwise the opposite of the decisive one.
type junction struct {
	decisive truth
	terms    []predicate
}

// combine returns the answer after one more term.
func (j *junction) combine(sofar, next truth) truth {
	if j.decisive == yes {
		return max(sofar, next)
	}
	return min(sofar, next)
}

func (j *junction) test(e *evaluation, rows []int, out []truth) {
	j.terms[0].test(e, rows, out)
	open := e.rows.borrow(len(rows)) // the rows that are not decided yet
	answers := e.truths.borrow(len(rows))
	for _, term := range j.terms[1:] {
		open = open[:0]
		for i, row := range rows {
			if out[i] != j.decisive {
				open = append(open, row)
			}
		}
		if len(open) == 0 {
			break
		}
		term.test(e, open, answers[:len(open)])
		next := 0
		for i, sofar := range out {
			if sofar != j.decisive {
				out[i] = j.combine(sofar, answers[next])
				next++
			}
		}
	}
	e.rows.giveBack(open)
	e.truths.giveBack(answers)
}
