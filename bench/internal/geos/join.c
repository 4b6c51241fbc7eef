// GEOS as an expert would run it: loops in C, an STRtree, and geometries prepared on first use.
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "join.h"

static const GEOSPreparedGeometry *prepared(layer *l, long row) {
	if (!l->prepared[row]) l->prepared[row] = GEOSPrepare(l->geometries[row]);
	return l->prepared[row];
}

void forget(layer *l) {
	for (long i = 0; i < l->rows; i++) {
		if (l->prepared[i]) GEOSPreparedGeom_destroy(l->prepared[i]);
		l->prepared[i] = NULL;
	}
	if (l->tree) GEOSSTRtree_destroy(l->tree);
	l->tree = NULL;
#ifdef __GLIBC__
	malloc_trim(0);
#endif
}

typedef struct {
	layer *left, *right;
	long row;
	int job;
	tally *result;
} search;

static void visit(void *item, void *context) {
	search *s = context;
	long i = s->row, j = (GEOSGeometry **)item - s->right->geometries;
	int swap = s->job != WITHIN && s->left->vertices[i] > s->right->vertices[j];
	const GEOSPreparedGeometry *large = swap ? prepared(s->left, i) : prepared(s->right, j);
	const GEOSGeometry *small = swap ? s->right->geometries[j] : s->left->geometries[i];
	char holds = s->job == WITHIN    ? GEOSPreparedContains(large, small)
	             : s->job == TOUCHES ? GEOSPreparedTouches(large, small)
	                                 : GEOSPreparedIntersects(large, small);
	if (holds == 1 && s->job == OVERLAY) {
		GEOSGeometry *piece = GEOSPreparedContainsProperly(large, small) == 1
		                          ? GEOSGeom_clone(small)
		                          : GEOSIntersection(s->left->geometries[i], s->right->geometries[j]);
		double area = 0;
		if (piece) {
			GEOSArea(piece, &area);
			GEOSGeom_destroy(piece);
		}
		s->result->area += area;
		holds = area > 0;
	}
	if (holds == 1) {
		s->result->pairs++;
		s->result->hash += (uint64_t)(2 * i + 1) * (uint64_t)(2 * j + 1) * (uint64_t)(i + 3 * j + 1);
	}
}

tally join(layer *left, layer *right, int job) {
	if (!right->tree) {
		right->tree = GEOSSTRtree_create(10);
		for (long j = 0; j < right->rows; j++) GEOSSTRtree_insert(right->tree, right->geometries[j], &right->geometries[j]);
	}
	tally result = {0};
	for (search s = {left, right, 0, job, &result}; s.row < left->rows; s.row++)
		GEOSSTRtree_query(right->tree, left->geometries[s.row], visit, &s);
	return result;
}
