#include <geos_c.h>
#include <stdint.h>

enum { INTERSECTS, WITHIN, TOUCHES, OVERLAY };

typedef struct {
	long rows;
	GEOSGeometry **geometries;
	int *vertices;
	const GEOSPreparedGeometry **prepared;
	GEOSSTRtree *tree;
} layer;

typedef struct {
	long pairs;
	uint64_t hash;
	double area;
} tally;

tally join(layer *left, layer *right, int job);
void forget(layer *l);
