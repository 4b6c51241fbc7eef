package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polyq/polyq/internal/oneflag"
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
	guard oneflag.Guard
}

func (o *once) Set(text string) error {
	if err := o.guard.Admit(text); err != nil {
		return err
	}
	return o.Value.Set(text)
}
