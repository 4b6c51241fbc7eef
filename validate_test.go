package polyq_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/processor"
)

func TestAFilterHasOnlyItsOwnFlaws(t *testing.T) {
	const bowtie = `"POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))"`
	for _, policy := range []processor.Policy{polyq.Repair, polyq.Skip} {
		layer := fromText("n,WKT\n0,"+bowtie+"\n1,"+bowtie+"\n", polyq.Invalid(policy))
		count(t, polyq.Dissolve(layer)) // so that the filter shares an index of both rows
		second := polyq.Filter(layer, polyq.Where("n = 1"))
		assert.Equal(t, 1, info(t, second).Invalid)
		assert.Equal(t, "row_id,reason 0:1,self-intersection", table(t, polyq.Validate(second)))
	}
}
