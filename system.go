package polyq

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
)

// CRS transforms a layer to a coordinate system: a code such as "EPSG:32633" or "ESRI:54009", WKT, a PROJ string, what
// [Layer.CRS] returns, or the name of a layer's file or a .prj to take it from. Coordinates are always east first.
//
// Give it where a layer is opened or made, or to [Filter], [Draw], a query or any job but [Validate], which then
// transforms each of its inputs. Long edges are divided, so that they follow their course. A datum shift that is worse
// than 1 m gives a warning, and a point that has no place in the system an error. To be transformed, a layer must name
// its own system, or be given one by [AssumeCRS]. The point or window of a query or a map, and a query's geometry that
// names no system, are taken to be in the new one.
func CRS(system loaders.CRS) Option {
	return Option{"CRS", anySource | callFilter | anyJob | callDraw, func(s *settings) (err error) {
		s.Transform = nil
		s.CRS, err = s.resolveCRS(system)
		return err
	}}
}

// Transform is [CRS] with a transformation of your own, such as PROJ's, where a layer is opened or made or in
// [Filter]. The function is called from several goroutines at once.
func Transform(to loaders.CRS, point func(orb.Point) (orb.Point, error)) Option {
	return Option{"Transform", anySource | callFilter, func(s *settings) error {
		if to == "" || point == nil {
			return misuse.Errorf("the option Transform needs a coordinate system and a function")
		}
		s.CRS = withAuthority(to)
		s.Transform = point
		return nil
	}}
}

// AssumeCRS names, where a layer is opened or made, the system that it is in if it names none itself. In [NewSet] it names
// that of the set. The system is given as for [CRS]. If a job's layers all name their own, so that it is not used, there is a warning.
// WKT that carries a code, as in AUTHORITY["IGNF","LAMB93"], also defines the system of a layer that names only that code.
func AssumeCRS(system loaders.CRS) Option {
	return Option{"AssumeCRS", anySource | callSet, func(s *settings) (err error) {
		s.AssumedCRS, err = s.resolveCRS(system)
		return err
	}}
}

// OverrideCRS names, where a layer is opened or made, the system that it is really in, whatever it says itself. The
// coordinates stay as they are. The system is given as for [CRS].
func OverrideCRS(system loaders.CRS) Option {
	return Option{"OverrideCRS", anySource, func(s *settings) (err error) {
		s.OverridingCRS, err = s.resolveCRS(system)
		return err
	}}
}

// DatumGrid makes [CRS], in the same call, shift a layer's datum by a grid in the NTv2 format, such as BETA2007.gsb.
// The grid serves in either direction. A point outside it is an error, and so is a grid for a datum that no layer is taken
// to or from. Give one for each datum that needs it. The file is read once, however many calls are given the option.
func DatumGrid(path string) Option {
	read := sync.OnceValues(func() (*crs.Grid, error) { return crs.ReadGrid(path) })
	return Option{"DatumGrid", anySource | callFilter | anyJob | callDraw, func(s *settings) error {
		grid, err := read()
		if err != nil {
			return err
		}
		s.DatumGrids = append(s.DatumGrids, &plan.DatumGrid{Grid: grid, Path: path})
		s.CRSFiles = append(s.CRSFiles, plan.Origin{Path: path})
		return nil
	}}
}

const wgs84 loaders.CRS = "EPSG:4326"

// withAuthority takes a bare number for an EPSG code.
func withAuthority(system loaders.CRS) loaders.CRS {
	if _, err := strconv.Atoi(string(system)); err == nil {
		return "EPSG:" + system
	}
	return system
}

// resolveCRS returns the definition that a user's name for a system stands for. A file that it names counts as an input.
func (s *settings) resolveCRS(given loaders.CRS) (loaders.CRS, error) {
	system := withAuthority(given)
	if _, err := os.Stat(string(system)); err == nil {
		s.CRSFiles = append(s.CRSFiles, plan.Origin{Path: string(given), Layer: layerInPackage(string(given), "")})
		if system, err = systemOfFile(string(given)); err != nil {
			return "", err
		}
	}
	switch {
	case system == loaders.AssumedWGS84:
		return wgs84, nil
	case system == "" && given != "":
		return "", fmt.Errorf("%s names no coordinate system", given)
	case units.Parse(system).Unit() == 0:
		return "", misuse.Errorf("%q is no file, and no coordinate system that is known; give a code, WKT, a PROJ string, a layer or a .prj", system.Name())
	}
	return system, nil
}

func systemOfFile(path string) (loaders.CRS, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".prj", ".wkt":
		text, err := os.ReadFile(path)
		return loaders.CRS(strings.TrimSpace(strings.TrimPrefix(string(text), "\uFEFF"))), err
	}
	layer, _ := openLazily("Open", nil, path, []Option{SkipAttributes()})
	defer layer.Close()
	schema, err := layer.Schema(context.Background())
	return schema.CRS, err
}
