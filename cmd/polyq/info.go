package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/processor"
)

type info struct {
	inventory.Inventory
	Invalid *int        `json:"invalid"`
	CRS     *string     `json:"crs"`
	Fields  []infoField `json:"fields"`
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
		Long:  "Info prints a layer's size, extent, coordinate system and fields. Area and length are those after repair.",
		Example: `  polyq info parcels.shp
  polyq info bands.geojson --where 'ELEV_MIN >= 500' --json`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	a.addSelectionFlags(cmd, "", "")
	return a.verb(cmd, func(_ context.Context, files []string) error {
		in, err := a.openSelected(files[0], access{attributes: true, streamed: true})
		if err != nil {
			return err
		}
		found, err := a.describe(in)
		if err != nil {
			return err
		}
		if a.results = found.Features; found.Area > 0 || found.Length > 0 {
			a.warnOfDegrees(in.schema.CRS, "area and length are")
		}
		return a.writeFile("", func(w *bufio.Writer) error {
			if !asJSON {
				found.print(w)
				return nil
			}
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			return encoder.Encode(found)
		})
	})
}

func (a *app) describe(in *input) (*info, error) {
	found := &info{Fields: []infoField{}, Inventory: inventory.Inventory{Types: map[string]int{}}}
	in.collections = true
	for b, err := range a.batches(in) {
		if err != nil {
			return nil, err
		}
		for row := range b.each {
			used, err := b.geometry(row)
			if err != nil {
				return nil, err
			}
			if b.repaired[row] {
				found.Add(b.table.Geometries[row], used)
			} else {
				found.Add(used, used)
			}
		}
		a.progress(b.offset+b.layer.Len(), in.rows)
	}
	a.endProgress()
	schema, _ := in.selected()
	for _, f := range schema.Fields {
		found.Fields = append(found.Fields, infoField{f.Name, f.Type.String()})
	}
	if a.invalid != processor.Trust {
		found.Invalid = &in.flaws
	}
	if schema.CRS != "" {
		found.CRS = new(schema.CRS.Name())
	}
	return found, nil
}

func (i *info) print(w *bufio.Writer) {
	var types, fields []string
	for _, name := range slices.Sorted(maps.Keys(i.Types)) {
		types = append(types, fmt.Sprintf("%d %s", i.Types[name], name))
	}
	for _, f := range i.Fields {
		fields = append(fields, fmt.Sprintf("%s (%s)", f.Name, f.Type))
	}
	bounds, crs, invalid := "none", "unknown", "not checked"
	if i.Invalid != nil {
		invalid = fmt.Sprint(*i.Invalid)
	}
	if b := i.Bounds; b != nil {
		bounds = strings.Join([]string{decimal(b[0]), decimal(b[1]), decimal(b[2]), decimal(b[3])}, ",")
	}
	if i.CRS != nil {
		crs = *i.CRS
	}
	fmt.Fprintf(w, "features  %d\ntypes     %s\nvertices  %d\ninvalid   %s\narea      %s\nlength    %s\nbounds    %s\ncrs       %s\nfields    %s\n",
		i.Features, strings.Join(types, ", "), i.Vertices, invalid, decimal(i.Area), decimal(i.Length), bounds, crs, strings.Join(fields, ", "))
}
