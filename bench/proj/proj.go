package main

/*
#cgo LDFLAGS: -lproj
#include <stdlib.h>
#include <proj.h>
#include <proj_experimental.h>
*/
import "C"

import (
	"fmt"
	"math"
	"strconv"
	"unsafe"

	"github.com/paulmach/orb"
)

// An object is one of PROJ's: a system or an operation. Nil stands for one that PROJ could not make.
// This program is short-lived, and frees few of them.
type object struct{ pj *C.PJ }

func wrap(pj *C.PJ) *object {
	if pj == nil {
		return nil
	}
	return &object{pj}
}

func projVersion() string { return C.GoString(C.proj_info().version) }

// projRelease returns 901 for 9.1.
func projRelease() int { return int(100*C.proj_info().major + C.proj_info().minor) }

func init() { C.proj_log_level(nil, C.PJ_LOG_NONE) }

func create(definition string) *object {
	text := C.CString(definition)
	defer C.free(unsafe.Pointer(text))
	return wrap(C.proj_create(nil, text))
}

// A listing is one of EPSG's two-dimensional systems.
type listing struct {
	code               int
	retired, projected bool
	method             string
	area               orb.Bound // its right side is past 180 if it lies across that meridian
}

func (l listing) name() string { return fmt.Sprint("EPSG:", l.code) }

func listSystems() []listing {
	parameters := C.proj_get_crs_list_parameters_create()
	parameters.allow_deprecated = 1
	var count C.int
	list := C.proj_get_crs_info_list_from_database(nil, C.CString("EPSG"), parameters, &count)
	var all []listing
	for _, info := range unsafe.Slice(list, count) {
		l := listing{retired: info.deprecated != 0, projected: info._type == C.PJ_TYPE_PROJECTED_CRS}
		if !l.projected && info._type != C.PJ_TYPE_GEOGRAPHIC_2D_CRS {
			continue
		}
		l.code, _ = strconv.Atoi(C.GoString(info.code))
		l.method = C.GoString(info.projection_method_name)
		l.area.Min = orb.Point{float64(info.west_lon_degree), float64(info.south_lat_degree)}
		l.area.Max = orb.Point{float64(info.east_lon_degree), float64(info.north_lat_degree)}
		if l.area.Right() < l.area.Left() {
			l.area.Max[0] += 360
		}
		if l.projected && (info.bbox_valid == 0 || l.area.IsZero()) { // a few retired systems have no area of their own
			l.area = create(l.name()).aboutOrigin()
		}
		all = append(all, l)
	}
	return all
}

var wktTypes = map[string]C.PJ_WKT_TYPE{"GDAL": C.PJ_WKT1_GDAL, "ESRI": C.PJ_WKT1_ESRI, "WKT2": C.PJ_WKT2_2019, "WKT2:2015": C.PJ_WKT2_2015}

var (
	oneLine         = []*C.char{C.CString("MULTILINE=NO"), nil}
	oneLineWithAxes = []*C.char{oneLine[0], C.CString("OUTPUT_AXIS=YES"), nil}
)

// text returns a system in a dialect, or "" if that cannot express it.
func (o *object) text(dialect string) string {
	switch dialect {
	case "PROJJSON":
		return C.GoString(C.proj_as_projjson(nil, o.pj, &oneLine[0]))
	case "GDAL":
		return C.GoString(C.proj_as_wkt(nil, o.pj, wktTypes[dialect], &oneLineWithAxes[0]))
	}
	return C.GoString(C.proj_as_wkt(nil, o.pj, wktTypes[dialect], &oneLine[0]))
}

func (o *object) equivalent(other *object) bool {
	return other != nil && C.proj_is_equivalent_to_with_ctx(nil, o.pj, other.pj, C.PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS) != 0
}

// base returns the geographic system that a projected one rests on.
func (o *object) base() *object { return wrap(C.proj_crs_get_geodetic_crs(nil, o.pj)) }

func (o *object) id() string { return "EPSG:" + C.GoString(C.proj_get_id_code(o.pj, 0)) }

// aboutOrigin returns a box on the central meridian of a projected system.
func (o *object) aboutOrigin() orb.Bound {
	conversion := C.proj_crs_get_coordoperation(nil, o.pj)
	index := C.proj_coordoperation_get_param_index(nil, conversion, C.CString("Longitude of natural origin"))
	var longitude C.double
	C.proj_coordoperation_get_param(nil, conversion, index, nil, nil, nil, &longitude, nil, nil, nil, nil, nil, nil)
	return orb.Point{float64(longitude), 0}.Bound().Pad(5)
}

// meridian returns the prime meridian's longitude in degrees.
func (o *object) meridian() float64 {
	var longitude, unit C.double
	C.proj_prime_meridian_get_parameters(nil, C.proj_get_prime_meridian(nil, o.pj), &longitude, &unit, nil)
	return float64(longitude*unit) * 180 / math.Pi
}

// operation returns PROJ's first choice between two systems, east first, without grids and without guesses. The area may
// be nil.
func operation(from, to *object, area *orb.Bound) *object {
	factory := C.proj_create_operation_factory_context(nil, nil)
	defer C.proj_operation_factory_context_destroy(factory)
	C.proj_operation_factory_context_set_spatial_criterion(nil, factory, C.PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION)
	C.proj_operation_factory_context_set_allow_ballpark_transformations(nil, factory, 0)
	if area != nil {
		C.proj_operation_factory_context_set_area_of_interest(nil, factory,
			C.double(area.Left()), C.double(area.Bottom()), C.double(area.Right()), C.double(area.Top()))
	}
	list := C.proj_create_operations(nil, from.pj, to.pj, factory)
	defer C.proj_list_destroy(list)
	for i := range C.proj_list_get_count(list) {
		candidate := C.proj_list_get(nil, list, i)
		if C.proj_coordoperation_get_grid_used_count(nil, candidate) == 0 && C.proj_coordoperation_is_instantiable(nil, candidate) != 0 {
			return wrap(C.proj_normalize_for_visualization(nil, candidate))
		}
	}
	return nil
}

func (o *object) name() string { return C.GoString(C.proj_get_name(o.pj)) }

func (o *object) accuracy() float64 { return float64(C.proj_coordoperation_get_accuracy(nil, o.pj)) }

// forward transforms points in place, in one call. Those that it cannot become infinite.
func (o *object) forward(points []orb.Point) { o.transform(C.PJ_FWD, points) }

func (o *object) back(points []orb.Point) { o.transform(C.PJ_INV, points) }

func (o *object) transform(direction C.PJ_DIRECTION, points []orb.Point) {
	const stride = C.size_t(unsafe.Sizeof(orb.Point{}))
	n := C.size_t(len(points))
	x, y := (*C.double)(&points[0][0]), (*C.double)(&points[0][1])
	C.proj_trans_generic(o.pj, direction, x, stride, n, y, stride, n, nil, 0, 0, nil, 0, 0)
}
