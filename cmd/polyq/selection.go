package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/loaders"
)

// selection is the rows and fields that are wanted of a layer.
type selection struct {
	where  string
	fields []string // nil for all
}

func (s *selection) addSelectionFlags(cmd *cobra.Command, prefix, of string) {
	cmd.Flags().StringVar(&s.where, prefix+"where", "", "use only the rows"+of+" that meet this SQL `condition`")
	cmd.Flags().StringSliceVar(&s.fields, prefix+"select", nil, "keep only these `fields`"+of)
}

// blank returns a table of no rows, on which a selection can be tried.
func (in *input) blank() *loaders.Table { return &loaders.Table{Schema: in.schema, Path: in.path} }

// choose narrows what is wanted of the input.
func (in *input) choose(s selection) error {
	if s.fields != nil && in.fields == nil {
		in.fields = []string{}
	}
	for _, name := range s.fields {
		if err := share([]*input{in}, name, (*input).addField); err != nil {
			return err
		}
	}
	return share([]*input{in}, s.where, (*input).addCondition)
}

func (in *input) addCondition(condition string) error {
	if _, err := in.blank().Where(condition); err != nil {
		return err
	}
	if in.where != "" {
		condition = fmt.Sprintf("(%s) AND (%s)", in.where, condition)
	}
	in.where = condition
	return nil
}

func (in *input) addField(name string) error {
	narrowed, err := in.blank().Select(name)
	if err == nil && !slices.Contains(in.fields, narrowed.Fields[0].Name) {
		in.fields = append(in.fields, narrowed.Fields[0].Name)
	}
	return err
}

// share adds a condition or a field, if there is one, to each input that it fits, and fails if it fits none.
func share(inputs []*input, text string, add func(*input, string) error) error {
	if text == "" {
		return nil
	}
	var misfits []error
	for _, in := range inputs {
		if in.rows == 0 && len(in.schema.Fields) == 0 {
			continue // an empty result in GeoJSON has lost its fields
		}
		if err := add(in, text); err != nil {
			misfits = append(misfits, err)
		}
	}
	if len(misfits) < len(inputs) {
		return nil
	}
	return errors.Join(misfits...)
}

// selected returns the schema of the fields that are wanted, and their places among all.
func (in *input) selected() (schema loaders.Schema, places []int) {
	for i := range in.schema.Fields {
		places = append(places, i)
	}
	if schema = in.schema; in.fields != nil {
		schema.Fields, places = nil, nil
		for _, name := range in.fields {
			i := slices.IndexFunc(in.schema.Fields, func(f loaders.Field) bool { return f.Name == name })
			schema.Fields, places = append(schema.Fields, in.schema.Fields[i]), append(places, i)
		}
	}
	return schema, places
}
