package expr

import (
	"maps"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
)

// A function is a name that a text can call.
type function struct {
	usage       string // its arguments, for messages
	least, most int    // how many it takes
	build       func(p *parser, arguments []expr) expr
}

const many = 1000

var functions = map[string]function{
	"COALESCE": {"a, b, ...", 1, many, (*parser).coalesce},
	"NULLIF":   {"a, b", 2, 2, (*parser).nullIf},
	"LEAST":    {"a, b, ...", 1, many, extreme(operators[">"])},
	"GREATEST": {"a, b, ...", 1, many, extreme(operators["<"])},

	"ABS":   {"number", 1, 1, (*parser).abs},
	"ROUND": {"number [, digits]", 1, 2, strict(asFirst, round, numberType, numberType)},
	"FLOOR": {"number", 1, 1, strict(asFirst, toWhole(math.Floor), numberType)},
	"CEIL":  {"number", 1, 1, strict(asFirst, toWhole(math.Ceil), numberType)},
	"SQRT":  {"number", 1, 1, strict(column.Float, squareRoot, numberType)},
	"POWER": {"number, exponent", 2, 2, strict(column.Float, power, numberType, numberType)},

	"LOWER":   {"text", 1, 1, strict(column.String, lower, textType)},
	"UPPER":   {"text", 1, 1, strict(column.String, upper, textType)},
	"LENGTH":  {"[text]", 1, 1, strict(column.Int, length, textType)},
	"TRIM":    {"text [, characters]", 1, 2, strict(column.String, trim, textType, textType)},
	"SUBSTR":  {"text, start [, length]", 2, 3, strict(column.String, substring, textType, numberType, numberType)},
	"REPLACE": {"text, old, new", 3, 3, strict(column.String, replace, textType, textType, textType)},
	"LPAD":    {"value, length [, fill]", 2, 3, strict(column.String, padLeft, anyType, numberType, textType)},
	"CONCAT":  {"a, b, ...", 1, many, concat},

	"YEAR":       {"date", 1, 1, (*parser).year},
	"MONTH":      {"date", 1, 1, (*parser).month},
	"DATE_TRUNC": {"'unit', date", 2, 2, (*parser).dateTrunc},
}

// call reads what follows the opening parenthesis after a function's name, which is in upper case.
func (p *parser) call(name string) expr {
	if name == "CAST" {
		return p.cast()
	}
	var arguments []expr
	if p.accept(")") == "" {
		for more := true; more; more = p.accept(",") != "" {
			arguments = append(arguments, p.or())
		}
		p.expect(")")
	}
	f, known := functions[name]
	isMeasure := slices.Contains(measures, Measure(name))
	switch {
	case isMeasure && len(arguments) == 0:
		return p.measure(Measure(name))
	case isMeasure && !known:
		p.fail("%s() measures the row's geometry, and takes nothing between its parentheses", name)
	case !known:
		p.fail("there is no function %s; the nearest is %s", name, wording.Nearest(name, functionNames()))
	case len(arguments) < f.least || len(arguments) > f.most:
		p.fail("%s is given %s; write %s(%s)", name, wording.Count(len(arguments), "argument"), name, f.usage)
	default:
		return f.build(p, arguments)
	}
	return literal(column.Value{})
}

func functionNames() []string {
	names := append(slices.Sorted(maps.Keys(functions)), "CAST")
	for _, m := range measures {
		names = append(names, string(m))
	}
	return names
}

// measure returns the expression for a function of the geometry.
func (p *parser) measure(m Measure) expr {
	p.measurings++
	if !slices.Contains(p.measures, m) {
		p.measures = append(p.measures, m)
	}
	x := computed(column.Float, func(e *evaluation, rows []int, out []column.Value) {
		if e.host.Measure == nil {
			e.fail(misuse.Plainf("%s() has no geometry to measure here", m))
		}
		clear(out)
		for i := 0; i < len(rows) && e.err == nil; i++ {
			measured, err := e.host.Measure(m, e.batch.Geometry.At(rows[i]))
			if err != nil {
				e.fail(err)
			}
			setReal(&out[i], measured)
		}
	})
	x.name = string(m) + "()"
	return x
}

// A kernel works out a function for a row. Its arguments have the types that it takes, and are null only if left out.
type kernel func(e *evaluation, a, b, c *column.Value) column.Value

// asFirst stands for the type of a number that is whole if the first argument is.
const asFirst column.Type = math.MaxUint8

// strict returns what builds a function that is null if an argument is, or if that turns out to have the wrong type.
func strict(gives column.Type, apply kernel, takes ...exprType) func(*parser, []expr) expr {
	return func(p *parser, arguments []expr) expr {
		for i, x := range arguments {
			if takes[i] != anyType {
				p.checkType(x, takes[i])
			}
		}
		typ := gives
		if gives == asFirst {
			typ = numeric(arguments[0])
		}
		return computed(typ, func(e *evaluation, rows []int, out []column.Value) {
			values := [3][]column.Value{noValues[:], noValues[:], noValues[:]}
			for n := range arguments {
				values[n] = e.values(arguments[n].vector, rows)
				if arguments[n].typ == anyType {
					takeAs(takes[n], values[n])
				}
			}
			for i, row := range rows {
				a, b, c := &values[0][i], &values[1][i], &values[2][i]
				if a.Kind == column.IsNull || len(arguments) > 1 && b.Kind == column.IsNull || len(arguments) > 2 && c.Kind == column.IsNull {
					out[i] = column.Value{}
					continue
				}
				e.row = row
				out[i] = apply(e, a, b, c)
			}
			e.release(values[:len(arguments)]...)
		})
	}
}

// noValues stands for an argument that is left out. It never changes.
var noValues [chunkRows]column.Value

// takeAs makes values whose type was not known beforehand arguments of a type, or else null.
func takeAs(want exprType, values []column.Value) {
	for i := range values {
		v := &values[i]
		switch want {
		case numberType:
			n, ok := numberOf(v)
			if *v = n.value(); !ok {
				*v = column.Value{}
			}
		case textType:
			if v.Kind != column.IsText {
				*v = column.Value{}
			}
		}
	}
}

// unary returns the expression that applies a kernel to any value of x but null.
func (p *parser) unary(x expr, gives column.Type, apply kernel) expr {
	return strict(gives, apply, anyType)(p, []expr{x})
}
