package main

import (
	"fmt"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/testkit/promise"
)

func TestPromisedFlags(t *testing.T) {
	var lines []string
	for _, verb := range new(app).root().Commands() {
		assert.True(t, verb.Example != "" || verb.Name() == "help" || verb.Name() == "completion", verb.Name())
		verb.Flags().VisitAll(func(f *pflag.Flag) {
			flag := fmt.Sprintf("%s --%s", verb.Name(), f.Name)
			lines = append(lines, fmt.Sprintf("%s: %s, by default %q", flag, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				lines = append(lines, flag+": also -"+f.Shorthand)
			}
			if complete, ok := verb.GetFlagCompletionFunc(f.Name); ok {
				words, _ := complete(verb, nil, "")
				for _, word := range words {
					lines = append(lines, flag+" "+word)
				}
			}
		})
	}
	promise.Check(t, "command.txt", lines)
}
