package main

import (
	"bufio"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/wording"
)

// info is what the verb prints.
type info struct {
	Features int            `json:"features"`
	Table    bool           `json:"table,omitempty"`
	Vertices int            `json:"vertices"`
	Area     float64        `json:"area"`
	Length   float64        `json:"length"`
	Bounds   *[4]float64    `json:"bounds"`
	Types    map[string]int `json:"types"`
	HasZ     bool           `json:"z,omitempty"`
	HasM     bool           `json:"m,omitempty"`
	Invalid  *int           `json:"invalid"`
	CRS      *string        `json:"crs"`
	Fields   []infoField    `json:"fields"`
}

type infoField struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

func (a *app) infoVerb() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Describe a layer",
		Long: "Info prints a layer's size, extent, coordinate system and fields. Area and length are those after repair.\n" +
			"Of a GeoPackage that has several layers it lists them, unless --layer names one.",
		Example: `  polyq info parcels.shp
  polyq info bands.geojson --where 'ELEV_MIN >= 500' --json`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	a.addSelectionFlags(cmd, "", "")
	a.addUnitFlags(cmd)
	return a.verb(cmd, func(ctx context.Context, files []string) error {
		a.withoutSummary = true
		if listed, err := a.listLayers(files[0], asJSON); listed {
			return err
		}
		layer, err := a.openSelected(files[0], true)
		if err != nil {
			return err
		}
		a.job = layer
		found, err := layer.Info(ctx, append(a.unitOptions(), polyq.Progress(a.progress))...)
		if err != nil {
			return err
		}
		a.showWarnings()
		return outfile.Stream(a.stdout).Fill(func(w *bufio.Writer) error {
			if asJSON {
				return writeJSON(w, a.describe(found))
			}
			a.describe(found).print(w)
			return nil
		})
	})
}

func (a *app) describe(found polyq.Info) *info {
	i := &info{
		Features: found.Features, Table: found.Tabular, Vertices: found.Vertices, Area: found.Area, Length: found.Length,
		Types: found.Types, HasZ: found.HasZ, HasM: found.HasM, Fields: []infoField{},
	}
	for _, f := range found.Fields {
		i.Fields = append(i.Fields, infoField{f.Name, f.Type.String()})
	}
	if b := found.Bound; b != nil {
		i.Bounds = &[4]float64{b.Left(), b.Bottom(), b.Right(), b.Top()}
	}
	if a.invalid != polyq.Trust {
		i.Invalid = &found.Invalid
	}
	if found.CRS != "" {
		i.CRS = new(found.CRS.Name())
	}
	return i
}

func (i *info) print(w *bufio.Writer) {
	var types, fields []string
	for _, name := range slices.Sorted(maps.Keys(i.Types)) {
		types = append(types, fmt.Sprintf("%d %s", i.Types[name], name))
	}
	switch {
	case i.HasZ && i.HasM:
		types = append(types, "with Z and M")
	case i.HasZ:
		types = append(types, "with Z")
	case i.HasM:
		types = append(types, "with M")
	}
	for _, f := range i.Fields {
		fields = append(fields, fmt.Sprintf("%s (%s)", wording.Line(f.Name), f.Type))
	}
	if i.Table {
		fmt.Fprintf(w, "rows      %d\ngeometry  none; if some fields hold it, name them with --geometry-columns\nfields    %s\n", i.Features, strings.Join(fields, ", "))
		return
	}
	bounds, crs, invalid := "none", "unknown", "not checked"
	if i.Invalid != nil {
		invalid = fmt.Sprint(*i.Invalid)
	}
	if b := i.Bounds; b != nil {
		bounds = strings.Join([]string{decimal(b[0]), decimal(b[1]), decimal(b[2]), decimal(b[3])}, ",")
	}
	if i.CRS != nil {
		crs = wording.Line(*i.CRS)
	}
	fmt.Fprintf(w, "features  %d\ntypes     %s\nvertices  %d\ninvalid   %s\narea      %s\nlength    %s\nbounds    %s\ncrs       %s\nfields    %s\n",
		i.Features, strings.Join(types, ", "), i.Vertices, invalid, decimal(i.Area), decimal(i.Length), bounds, crs, strings.Join(fields, ", "))
}
