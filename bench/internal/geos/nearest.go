package geos

/*
#include "join.h"

typedef struct {
	layer *right;
	const GEOSGeometry *query;
	double least;
} nearest_search;

// GEOS calls this with the query and a slot of the right layer, in either order. A prepared geometry measures with an
// index of its facets.
static int prepared_distance(const void *a, const void *b, double *distance, void *context) {
	nearest_search *s = context;
	long row = (GEOSGeometry **)(a == s ? b : a) - s->right->geometries;
	if (!s->right->prepared[row]) s->right->prepared[row] = GEOSPrepare(s->right->geometries[row]);
	int ok = GEOSPreparedDistance(s->right->prepared[row], s->query, distance);
	if (ok && *distance < s->least) s->least = *distance;
	return ok;
}

static void nearest_distances(layer *left, layer *right, double *distances) {
	right->tree = GEOSSTRtree_create(10);
	for (long j = 0; j < right->rows; j++) GEOSSTRtree_insert(right->tree, right->geometries[j], &right->geometries[j]);
	for (long i = 0; i < left->rows; i++) {
		nearest_search s = {right, left->geometries[i], __builtin_inf()};
		GEOSSTRtree_nearest_generic(right->tree, &s, s.query, prepared_distance, &s);
		distances[i] = s.least;
	}
}
*/
import "C"

// NearestDistances returns the distance from each left geometry to the nearest right one. The right layer must be cold.
func NearestDistances(left, right Layer) []float64 {
	distances := make([]float64, left.c.rows)
	C.nearest_distances(left.c, right.c, (*C.double)(&distances[0]))
	return distances
}
