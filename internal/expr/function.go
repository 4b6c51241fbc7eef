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

const unlimited = math.MaxInt

var functions = map[string]function{
	"COALESCE": {"a, b, ...", 1, unlimited, (*parser).coalesce},
	"NULLIF":   {"a, b", 2, 2, (*parser).nullIf},
	"LEAST":    {"a, b, ...", 1, unlimited, extreme(operators["<"])},
	"GREATEST": {"a, b, ...", 1, unlimited, extreme(operators[">"])},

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
	"CONCAT":  {"a, b, ...", 1, unlimited, concat},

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
	if !slices.Contains(p.measures, m) {
		p.measures = append(p.measures, m)
	}
	x := computed(column.Float, func(e *evaluation, row int) column.Value {
		if e.host.Measure == nil {
			return e.fail(row, misuse.Plainf("%s() has no geometry to measure here", m))
		}
		measured, err := e.host.Measure(m, e.batch.Geometry.At(row))
		if err != nil {
			return e.fail(row, err)
		}
		return finite(measured)
	})
	x.name = string(m) + "()"
	return x
}

// A kernel works out a function for a row. Its arguments have the types that it takes, and are null only if left out.
type kernel func(e *evaluation, row int, a, b, c column.Value) column.Value

// asFirst stands for the type of a number that is whole if the first argument is.
const asFirst = column.JSON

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
		return computed(typ, func(e *evaluation, row int) column.Value {
			var values [3]column.Value
			for i := range arguments {
				x := &arguments[i]
				values[i] = x.value(e, row)
				if x.typ == anyType {
					values[i] = takenAs(takes[i], values[i])
				}
				if values[i].Kind == column.IsNull {
					return column.Value{}
				}
			}
			return apply(e, row, values[0], values[1], values[2])
		})
	}
}

// takenAs returns a value whose type was not known beforehand as an argument of a type, or else null.
func takenAs(want exprType, v column.Value) column.Value {
	switch want {
	case numberType:
		if n, ok := numberOf(&v); ok {
			return n.value()
		}
	case textType:
		if v.Kind == column.IsText {
			return v
		}
	default:
		return v
	}
	return column.Value{}
}
