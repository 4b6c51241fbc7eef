package geos

/*
#include <geos_c.h>

#define HAS_COVERAGES (GEOS_VERSION_MAJOR > 3 || GEOS_VERSION_MINOR >= 14)

static int coverageIsValid(const GEOSGeometry *g) {
#if HAS_COVERAGES
	return GEOSCoverageIsValid(g, 0, NULL) == 1;
#else
	return 0;
#endif
}

static GEOSGeometry *coverageClean(const GEOSGeometry *g, double snap, double gaps) {
#if HAS_COVERAGES
	GEOSCoverageCleanParams *params = GEOSCoverageCleanParams_create();
	GEOSCoverageCleanParams_setSnappingDistance(params, snap);
	GEOSCoverageCleanParams_setGapMaximumWidth(params, gaps);
	GEOSGeometry *cleaned = GEOSCoverageCleanWithParams(g, params);
	GEOSCoverageCleanParams_destroy(params);
	return cleaned;
#else
	return NULL;
#endif
}

static GEOSGeometry *coverageSimplify(const GEOSGeometry *g, double tolerance) {
#if HAS_COVERAGES
	return GEOSCoverageSimplifyVW(g, tolerance, 0);
#else
	return NULL;
#endif
}
*/
import "C"

// HasCoverages reports whether the library has the functions for coverages, as it does from 3.14.
const HasCoverages = C.HAS_COVERAGES != 0

// CoverageIsValid reports whether the members do not overlap, and have the same vertices along their borders.
func (c Collection) CoverageIsValid() bool { return C.coverageIsValid(c.c) != 0 }

// CoverageClean makes a coverage of the members. It reports false if that fails.
func (c Collection) CoverageClean(snap, gaps float64) (Collection, bool) {
	cleaned := C.coverageClean(c.c, C.double(snap), C.double(gaps))
	return Collection{cleaned}, cleaned != nil
}

// CoverageSimplify simplifies a coverage as Visvalingam does, and returns how many vertices are left. The tolerance is
// about the root of the area of a corner that may go.
func (c Collection) CoverageSimplify(tolerance float64) (vertices int) {
	simplified := C.coverageSimplify(c.c, C.double(tolerance))
	if simplified == nil {
		return 0
	}
	defer C.GEOSGeom_destroy(simplified)
	return int(C.GEOSGetNumCoordinates(simplified))
}
