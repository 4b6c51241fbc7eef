package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// sides are the two inputs of a job, in one coordinate system.
type sides struct {
	left, right Input
	crs         loaders.CRS
	test        pairTest
	hidden      [2]int // how many of each side's last fields are only for the job to read
}

func (s *sides) input(side int) Input { return [...]Input{s.left, s.right}[side] }

func otherSide(side int) int { return leftSide + rightSide - side }

// shown returns the schema of a side without its hidden fields.
func (s *sides) shown(side int) *column.Schema {
	schema := s.input(side).Describe().Schema
	schema.Fields = slices.Clip(schema.Fields[:len(schema.Fields)-s.hidden[side]])
	return &schema
}

// openSides is placedSides for a job that needs the two in one coordinate system.
func (j *Job) openSides(leftAccess, rightAccess Access, adjust func(left, right *choice) error) (s sides, err error) {
	sparesLeft, sparesRight := j.sparings()
	s, err = j.placedSides(leftAccess, rightAccess, adjust, func(givenLeft, givenRight Input) (left, right Input, err error) {
		if right, err = j.sideInSystem(givenRight, givenLeft, sparesRight); err == nil {
			left, err = j.sideInSystem(givenLeft, givenRight, sparesLeft)
		}
		return left, right, err
	})
	if err != nil {
		return s, err
	}
	if s.crs, err = j.commonCRS(s.left.Describe(), s.right.Describe()); err != nil {
		return s, err
	}
	_, err = s.gauge(j, geom.Nothing) // Units needs a system, whatever the job measures
	return s, err
}

// placedSides opens a job's two inputs, with the rows and fields that its options ask for. Adjust, if set, may change
// those choices, and place puts the two in their coordinate systems. The right one comes first, so that it keeps its own
// datum shift, and with that its index for the next job.
func (j *Job) placedSides(leftAccess, rightAccess Access, adjust func(left, right *choice) error,
	place func(left, right Input) (Input, Input, error),
) (s sides, err error) {
	if s.right, err = j.Open(rightSide, rightAccess); err != nil {
		return s, err
	}
	if s.left, err = j.Open(leftSide, leftAccess); err != nil {
		return s, err
	}
	left, right := newChoice(s.left), newChoice(s.right)
	if err = j.chooseSides(left, right, &s.test); err == nil && adjust != nil {
		err = adjust(left, right)
	}
	if err != nil {
		return s, err
	}
	s.test.fit(j, [2]*choice{left, right})
	s.hidden = [2]int{left.hidden, right.hidden}
	lateLeft, lateRight := j.putOff(left), j.putOff(right)
	if s.left, s.right, err = place(left.of(s.left), right.of(s.right)); err != nil {
		return s, err
	}
	if s.right, err = j.sieve(lateRight, s.right); err != nil {
		return s, err
	}
	s.left, err = j.sieve(lateLeft, s.left)
	return s, err
}

// chooseSides gives each of the job's conditions to the one side whose fields it names, or else to the test of pairs. It
// gives the job's fields to both.
func (j *Job) chooseSides(left, right *choice, test *pairTest) error {
	if err := cmp.Or(choose(j.Left, left), choose(j.Right, right)); err != nil {
		return err
	}
	onLeft, onRight := wording.Option("polyq.OnLeft", "--left-where"), wording.Option("polyq.OnRight", "--right-where")
	for _, text := range j.Conditions {
		before := len(left.conditions) + len(right.conditions)
		if choose(Selection{Conditions: []string{text}}, left, right) != nil {
			if err := test.add(text, [2]*choice{left, right}); err != nil {
				return fmt.Errorf("%s and %s: %w", left.from.Describe().Name, right.from.Describe().Name, err)
			}
		}
		if len(left.conditions)+len(right.conditions) == before+2 {
			if len(left.conditions[len(left.conditions)-1].Measures()) > 0 {
				return misuse.Errorf("the condition %.200q could measure either layer; use %s or %s", text, onLeft, onRight)
			}
			return misuse.Errorf("both layers have the fields of %s; use %s or %s, or end their names in _left or _right",
				wording.Option("polyq.Where", "--where"), onLeft, onRight)
		}
	}
	if j.SkipSelf {
		if err := test.skipSelf(j, [2]*choice{left, right}); err != nil {
			return err
		}
	}
	if verb, ok := j.layer.verb.(interface{ testsPairs() bool }); test.given() && (!ok || !verb.testsPairs()) {
		return misuse.Errorf("only a join, a summary or an intersection takes a condition on both layers, such as %.200q; use %s and %s",
			test.conditions[0], onLeft, onRight)
	}
	return choose(Selection{Selects: j.Selects, Fields: j.Fields}, left, right)
}
