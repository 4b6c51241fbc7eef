package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// selection is the flags that choose rows and fields.
type selection struct {
	where  []string // all must hold
	fields []string // nil for all
}

func (s *selection) addSelectionFlags(cmd *cobra.Command, prefix, of string) {
	s.addWhereFlag(cmd, prefix, of)
	cmd.Flags().StringSliceVar(&s.fields, prefix+"select", nil, "keep only these `fields`"+of)
}

func (s *selection) addWhereFlag(cmd *cobra.Command, prefix, of string) {
	cmd.Flags().StringArrayVar(&s.where, prefix+"where", nil, "use only the rows"+of+" that meet this SQL `condition`; if repeated, all must hold")
}

func (s *selection) given() bool { return s.where != nil || s.fields != nil }

func (s *selection) selectionOptions() []polyq.Option {
	options := when(s.fields != nil, polyq.Select(s.fields...))
	for _, condition := range s.where {
		options = append(options, polyq.Where(condition))
	}
	return options
}

// when returns the options if a flag asks for them.
func when(asked bool, options ...polyq.Option) []polyq.Option {
	if asked {
		return options
	}
	return nil
}

// attributesIf returns the options for a layer whose attributes may not be needed.
func attributesIf(needed bool) []polyq.Option { return when(!needed, polyq.SkipAttributes()) }

// sourceOptions returns those for any layer, from a file or not.
func (a *app) sourceOptions() []polyq.Option {
	var indexing []processor.Option
	if kind, ok := convexKinds[a.convex]; ok {
		indexing = append(indexing, processor.Convex(kind))
	}
	if a.eager {
		indexing = append(indexing, processor.Eager())
	}
	return []polyq.Option{polyq.Workers(a.workers), polyq.Invalid(a.invalid), polyq.Antimeridian(a.antimeridian), polyq.Indexing(indexing...)}
}

// searchOptions returns those for a layer that is searched by its boxes.
func (a *app) searchOptions() []polyq.Option {
	method := methods[a.index]
	return when(method != nil, polyq.Indexing(processor.Index(method)))
}

// systemOptions returns those for --crs. A verb on several layers gives them to its job, which chooses rows first.
func (a *app) systemOptions() []polyq.Option {
	options := when(a.crs != "", polyq.CRS(loaders.CRS(a.crs)))
	for _, path := range a.datumGrids {
		options = append(options, polyq.DatumGrid(path))
	}
	return options
}

// overrideOptions returns those for a flag that overrides an input's system, which may not have been given.
func overrideOptions(system string) []polyq.Option {
	return when(system != "", polyq.OverrideCRS(loaders.CRS(system)))
}

// open opens a file, or standard input for "-".
func (a *app) open(path string, lists ...[]polyq.Option) (*polyq.Layer, error) {
	return a.openLayer(path, "", lists...)
}

// openLayer is open for the layer of a name. If that is empty, --layer may give one.
func (a *app) openLayer(path, name string, lists ...[]polyq.Option) (*polyq.Layer, error) {
	if name == "" && slices.Contains(a.files, path) {
		name = a.layerOf(path)
		a.usedLayer = a.usedLayer || name != "" && !isIndex(path)
	}
	a.sources++
	a.readsGeometry = a.readsGeometry || !isIndex(path)
	options := append(a.sourceOptions(), polyq.Encoding(a.encoding), polyq.GeometryColumns(a.geometryColumns...))
	options = append(options, when(a.assumedCRS != "", polyq.AssumeCRS(loaders.CRS(a.assumedCRS)))...)
	options = append(options, when(slices.Contains(a.files, path), overrideOptions(a.overridingCRS)...)...)
	options = append(options, polyq.LayerName(name))
	for _, list := range lists {
		options = append(options, list...)
	}
	if path == "-" {
		return polyq.FromReader(a.stdin, append(options, polyq.Name(nameOf(path)))...), nil
	}
	layer, err := polyq.Open(path, options...)
	if err == nil {
		a.opened = append(a.opened, layer)
	}
	return layer, err
}

// openSelected opens the only layer of a verb.
func (a *app) openSelected(path string, needsAttributes bool, options ...polyq.Option) (*polyq.Layer, error) {
	return a.open(path, a.selectionOptions(), attributesIf(needsAttributes || a.given() || a.steps.nameFields()), a.systemOptions(), a.unitOptions(), options)
}

func nameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}
