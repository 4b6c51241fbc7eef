package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// refuseRepeats makes each of a verb's flags take one value, unless it is a list, whose values add up.
func refuseRepeats(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if _, isList := f.Value.(pflag.SliceValue); !isList {
			f.Value = &once{Value: f.Value}
		}
	})
}

// once is a flag that refuses a second value, which would replace the first.
type once struct {
	pflag.Value
	first *string
}

func (o *once) Set(text string) error {
	if o.first != nil && *o.first != text {
		return fmt.Errorf("it takes one value, and has %q already", *o.first)
	}
	o.first = &text
	return o.Value.Set(text)
}
