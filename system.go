package polyq

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
)

// CRS transforms a layer to a coordinate system: a code such as "EPSG:32633", WKT, what [Layer.CRS] returns, or
// the name of a layer's file or a .prj to take it from. Coordinates are always east first.
//
// Give it where a layer is opened or made, or to [Filter], [Draw] or any job, which then transforms each of its
// inputs. Long edges are divided, so that they follow their course. A datum shift that is worse than 1 m gives a
// warning, and a point that has no place in the system an error. To be transformed, a layer must name
// its own system, or be given one by [AssumeCRS]. A query or a map takes bare geometry to be in this one already.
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

// AssumeCRS names, where a layer is opened or made, the system that it is in if it names none itself. The
// system is given as for [CRS]. If every layer of a job that is given it names another, there is a warning.
// WKT that carries a code, as in AUTHORITY["ESRI","54009"], also defines the system of a layer that names only that code.
func AssumeCRS(system loaders.CRS) Option {
	return Option{"AssumeCRS", anySource | callSet, func(s *settings) (err error) {
		s.AssumedCRS, err = s.resolveCRS(system)
		return err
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
		return "", misuse.Errorf("%.80q is no file, and no coordinate system that is known; give an EPSG code, WKT, a layer or a .prj", given)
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
