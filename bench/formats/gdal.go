package main

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

// GDAL is loaded at run time, so that its programs' package is enough and no headers are needed.
static void *(*open_dataset)(const char *, unsigned, void *, void *, void *);
static void *(*get_layer)(void *, int);
static void *(*next_feature)(void *);
static void (*destroy_feature)(void *);
static void (*close_dataset)(void *);

static const char *load_gdal(void) {
	void *lib = dlopen("libgdal.so", RTLD_NOW);
	for (int version = 50; !lib && version >= 26; version--) {
		char name[32];
		snprintf(name, sizeof name, "libgdal.so.%d", version);
		lib = dlopen(name, RTLD_NOW);
	}
	if (!lib) return NULL;
	open_dataset = dlsym(lib, "GDALOpenEx");
	get_layer = dlsym(lib, "GDALDatasetGetLayer");
	next_feature = dlsym(lib, "OGR_L_GetNextFeature");
	destroy_feature = dlsym(lib, "OGR_F_Destroy");
	close_dataset = dlsym(lib, "GDALClose");
	((void (*)(void))dlsym(lib, "GDALAllRegister"))();
	return ((const char *(*)(const char *))dlsym(lib, "GDALVersionInfo"))("RELEASE_NAME");
}

static long read_features(const char *path) {
	const unsigned vector = 4;
	void *dataset = open_dataset(path, vector, NULL, NULL, NULL);
	if (!dataset) return -1;
	long count = 0;
	for (void *layer = get_layer(dataset, 0), *feature; (feature = next_feature(layer)); count++) {
		destroy_feature(feature);
	}
	close_dataset(dataset);
	return count;
}
*/
import "C"

import (
	"errors"
	"unsafe"
)

func loadGDAL() (version string, err error) {
	name := C.load_gdal()
	if name == nil {
		return "", errors.New("cannot load libgdal; on Debian, install gdal-bin")
	}
	return C.GoString(name), nil
}

// readWithGDAL decodes every feature, geometry and attributes, in a loop in C. It keeps none of them.
func readWithGDAL(path string) (int, error) {
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	count := int(C.read_features(name))
	if count < 0 {
		return 0, errors.New("GDAL cannot open " + path)
	}
	return count, nil
}
