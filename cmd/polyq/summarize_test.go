package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSummarizeAndAggregate(t *testing.T) {
	smallFiles(t)
	csv := func(args ...string) string {
		return succeed(t, append(args, "--format", "csv", "--no-geometry")...).stdout
	}
	assert.Equal(t, "name,use,count,area,share\na,farm,2,5.0,0.3125\nb,wood,0,0.0,0.0\nc,farm,1,4.0,0.5\n", csv("summarize", "left.csv", "right.csv"))
	assert.Equal(t, "use,name,count,area,share,max_height,sum_height\nfarm,low,1,4.0,0.5,100,100\n",
		csv("summarize", "left.csv", "right.csv", "--left-where", "name = 'c'", "--select", "use", "--by", "name", "--agg", "max(height),sum(height)"))
	assert.Equal(t, "name,count,area,share\nlow,3,6.0,0.5\nhigh,2,3.0,0.16666666666666666\n",
		csv("summarize", "right.csv", "left.csv", "--select", "name", "--predicate", "dwithin", "--distance", "2"))
	assert.Equal(t, "count,use,max_name\n2,farm,c\n1,wood,b\n", csv("dissolve", "left.csv", "--by", "use", "--agg", "max(name)"))

	for want, flags := range map[string][]string{
		"needs numbers":              {"--agg", "sum(name)"},
		"go together":                {"--distance", "2"},
		"only through --by or --agg": {"--select", "height"},
	} {
		r := execute(t, "", append([]string{"summarize", "left.csv", "right.csv"}, flags...)...)
		assert.Equal(t, exitUsage, r.status)
		assert.Contains(t, r.stderr, want)
	}
}
