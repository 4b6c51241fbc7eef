package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
)

// pairing is the flags of a verb on two layers.
type pairing struct {
	*app
	leftOnly, rightOnly   selection
	leftLayer, rightLayer string
	leftCRS, rightCRS     string // that override their own
	byKey                 bool   // attributes are always needed, and --geometry-columns is for the left layer
}

func (p *pairing) addFlags(cmd *cobra.Command) {
	p.addSideFlags(cmd, "LEFT", "RIGHT")
	p.addOutputFlags(cmd)
	cmd.Flags().BoolVar(&p.pairs, "pairs", false, "print only the row numbers, as CSV")
	p.addSearchFlags(cmd)
}

// addSideFlags adds those that choose layers, rows and fields, given what the verb calls its layers.
func (p *pairing) addSideFlags(cmd *cobra.Command, left, right string) {
	p.addSelectionFlags(cmd, "", " of either side")
	p.leftOnly.addSelectionFlags(cmd, "left-", " of "+left)
	p.rightOnly.addSelectionFlags(cmd, "right-", " of "+right)
	cmd.Flags().StringVar(&p.leftLayer, "left-layer", "", "read the layer of this `name` from "+left)
	cmd.Flags().StringVar(&p.rightLayer, "right-layer", "", "read the layer of this `name` from "+right)
	cmd.Flags().StringVar(&p.leftCRS, "left-override-crs", "", "the `system` that "+left+" is really in")
	cmd.Flags().StringVar(&p.rightCRS, "right-override-crs", "", "the `system` that "+right+" is really in")
}

// openBoth opens the layers. Few jobs search the left one.
func (p *pairing) openBoth(files []string, searchesLeft bool) (left, right *polyq.Layer, err error) {
	needed := p.byKey || !p.count && !p.pairs || p.given() || p.steps.nameFields()
	left, err = p.openSide("left", files[0], p.leftLayer, attributesIf(needed || p.leftOnly.given()), when(searchesLeft, p.searchOptions()...),
		overrideOptions(p.leftCRS))
	if err != nil {
		return nil, nil, err
	}
	right, err = p.openSide("right", files[1], p.rightLayer, attributesIf(needed || p.rightOnly.given()), p.searchOptions(),
		when(p.byKey, polyq.GeometryColumns()), overrideOptions(p.rightCRS))
	return left, right, err
}

func (p *pairing) pairingOptions() []polyq.Option {
	options := slices.Concat(p.selectionOptions(), p.systemOptions(), p.crsOptions(), p.unitOptions())
	return append(options, polyq.OnLeft(p.leftOnly.selectionOptions()...), polyq.OnRight(p.rightOnly.selectionOptions()...))
}

func (a *app) crsOptions() []polyq.Option { return when(a.ignoreCRS, polyq.IgnoreCRS()) }
