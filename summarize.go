package polyq

import (
	"cmp"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/processor"
)

// Summarize returns each zone, in order, with its geometry, its id and its fields, and with totals of the data in it:
//
//	count    how many features count in the zone
//	area     for polygons, the ground that they cover in it, each bit of it once
//	share    that, as a part of the zone's area, from 0 to 1
//	length   for lines, the sum of their lengths in it
//
// A feature counts where it shares some area or length with the zone, and a point where the zone covers it, unless
// [Predicate] says otherwise. A zone with nothing in it is kept. With [By], a zone comes once for each class that it
// has, or once with nulls if it has none. A field of the zones whose name clashes gets "_left", and one of By "_right".
//
// It takes the options [By], [Aggregate], [Wide], [Predicate], [Distance], [Units], [Geodesic], [Planar], [Where], [Select],
// [OnLeft], [OnRight], [CRS], [IgnoreCRS] and [Workers]. The zones are the left layer.
func Summarize(zones, data *Layer, options ...Option) *Layer {
	s := configure("Summarize", callSummarize, options)
	s.checkPredicate(cmp.Or(s.predicate, Intersects))
	return newJob(plan.Summarize{Grouping: s.grouping, Predicate: s.predicate}, s, zones, data)
}

// Predicate makes [Summarize] count the features for which "zone PREDICATE feature" holds. With [Covers], for one,
// only those that lie wholly in a zone count. [DWithin] needs [Distance].
func Predicate(p processor.Predicate) Option {
	return option("Predicate", callSummarize, func(s *settings) { s.predicate = p })
}

// Dissolve returns the union of a layer's features as one feature, with their number in the field "count".
// Lines are joined where just two of them end. No union is built for a call that uses no geometry, such as
// [Layer.Count]. It takes the options [By], [Aggregate], [Wide], [MinWidth], [Where], [CRS], [Units], [Geodesic], [Planar]
// and [Workers].
func Dissolve(layer *Layer, options ...Option) *Layer {
	s := configure("Dissolve", callDissolve, options)
	for _, request := range s.grouping.Aggregates {
		if request.Func.Weighted() {
			s.refuse("%v weighs what lies in a zone, and a dissolve has no zones; use sum or mean", request)
		}
	}
	return newJob(plan.Dissolve{Grouping: s.grouping}, s, layer)
}

// By makes [Dissolve] give one feature for each group of rows that agree in some terms, with a field for each term, and
// [Summarize] one for each such class of the data that a zone has. They come in the order in which they first occur.
//
// A term is a field or an expression, and may be given a name, as in "YEAR(sold) AS year". One string may list several, with
// commas between them.
func By(terms ...string) Option {
	return option("By", callDissolve|callSummarize, func(s *settings) { s.grouping.By = append(s.grouping.By, terms...) })
}

// Wide makes [Dissolve] or [Summarize] turn the last term of [By] into fields. Each total then comes once for each value
// that the term has in the data, as in "area_farm" and "area_town", and what would be several features is one. The values are
// in the order of [Sort]. More than 1,000 are an error.
func Wide() Option {
	return option("Wide", callDissolve|callSummarize, func(s *settings) { s.grouping.Wide = true })
}

// Aggregate makes [Dissolve] or [Summarize] add a field for each aggregate, such as "sum(pop)", which gives the field
// "sum_pop". An aggregate may be of an expression, and may be given a name, as in "sum(AREA()) AS ground". One string may
// list several, with commas between them.
//
//	sum, mean, median   of numbers
//	min, max            of numbers, text, dates or booleans
//	first               the value of the first row that has one
//	mode                the most frequent value; of several, the one that occurs first
//	distinct            how many different values there are
//	list                all values, in the order of their rows, as a JSON array
//	apportion           the sum of each value times the part of its feature that lies in the zone: for people or money
//	wmean               the mean, weighted by the area or length in the zone: for rates
//
// The last two are for Summarize alone. Nulls are skipped. Over no values, sum, distinct and apportion are 0, a list is
// empty, and the others are null.
func Aggregate(aggregates ...string) Option {
	return Option{"Aggregate", callDissolve | callSummarize, func(s *settings) error {
		for _, list := range aggregates {
			requests, err := aggregate.Parse(list)
			if err != nil {
				return err
			}
			s.grouping.Aggregates = append(s.grouping.Aggregates, requests...)
		}
		return nil
	}}
}
