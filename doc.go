// Package polyq answers spatial queries, joins and map overlays, exactly and without cgo. It takes a job
// from the files that you have to the table that you want:
//
//	parcels, err := polyq.Open("parcels.shp")
//	...
//	bands, err := polyq.Open("bands.geojson", polyq.Where("ELEV_MIN >= 500"))
//	...
//	err = polyq.Overlay(parcels, bands, polyq.Intersection).Write(ctx, "high.shp")
//
// # Layers
//
// A [Layer] is features: geometries with attributes, in one coordinate system. [Open] gives the layer of a
// shapefile, GeoJSON, CSV or a .polyq index file. It opens GeoPackage, FlatGeobuf and GeoParquet too, if the program
// imports loaders/geopackage, loaders/flatgeobuf or loaders/geoparquet. A folder of Parquet is one layer.
// [OpenFS] does the same in an embed.FS or any other file system. [FromReader], [FromStructs], [FromSeq], [FromFeatures],
// [FromGeometries] and [FromTable] give the layer of a stream, of a database's rows, or of what is in memory. An option
// that goes "where a layer is opened or made" is for all of these.
//
// Geometries are those of github.com/paulmach/orb, with any heights and measures beside them in a [Feature]. An invalid
// one is repaired, unless [Invalid] says otherwise. A layer without geometry is a table.
//
// # Jobs
//
// A job takes layers and gives a layer, so one job's result is the next one's input.
//
//	Join        pairs the features of two layers by a predicate, or by their largest overlap
//	JoinNearest pairs each feature with the nearest ones of another layer
//	JoinOn      pairs the rows whose keys match; either layer may be a table without geometry
//	Append      puts the rows of several layers into one
//	Overlay     cuts two layers by each other
//	SelfOverlay cuts one layer by itself, to find overlaps
//	Split       divides polygons and lines by other lines
//	Polygonize  makes the polygons that lines enclose
//	Bands       makes the polygons between contour lines
//	Summarize   totals the features of one layer in each zone of another
//	Dissolve    unites features
//	Buffer      grows features by a distance, or shrinks polygons; BufferByField takes the distance from a field
//	Centroid    replaces each geometry by a point
//	Hull        replaces each geometry by its convex hull
//	Grid        makes squares or hexagons over a layer
//	Simplify    drops vertices, and keeps shared borders shared
//	Clean       removes the overlaps and gaps of a coverage
//	Validate    lists the invalid features, or those overlaps and gaps
//
// The queries are methods: [Layer.Point], [Layer.Window], [Layer.Region], [Layer.Enclosure],
// [Layer.Containment] and [Layer.Nearest]. [Layer.At] is the quick way to look up one point after another.
// Every query, and every job but Validate, takes the options [Where], [CRS], [DatumGrid], [Units], [Geodesic], [Planar] and
// [Name], besides those that its own comment names.
//
// A step works on the rows and fields of any layer or result.
//
//	Filter      keeps some rows or fields
//	Drop        leaves out some fields
//	Add         adds a field that an expression gives
//	Sort        orders the rows by fields or expressions
//	Limit       keeps the first rows
//	Explode     gives each part of a geometry a feature of its own
//	Round       rounds coordinates, and keeps shared borders shared
//	Keep        keeps the rows that a Go function accepts
//	Compute     adds a field that a Go function gives
//
// # Results
//
// A job does nothing until its result is asked for: by [Layer.Write], [Layer.Encode], [Layer.Features], [Scan],
// [Layer.Count] or [Layer.Info], or as a map by [Draw]. That call also reports whatever was wrong with the
// job, such as an unknown field, or an [Option] that does not apply to it.
//
//	for piece, err := range polyq.Overlay(parcels, bands, polyq.Intersection, polyq.Measure()).Features(ctx) {
//		if err != nil {
//			return err
//		}
//		fmt.Println(piece.Text("PARCEL"), piece.Float("area"))
//	}
//
// Jobs use every core, and give their results in the same order for any number of them. Breaking out of
// the loop, or cancelling the context, stops the work.
//
// # Servers
//
// [Layer.Load] reads and indexes a layer before the first request, and [WhereArgs] puts a request's values into a condition.
// A layer never changes. For zones that do, such as geofences, there is [Set]. For a question about one or two geometries,
// packages geom, overlay and geodesic have plain functions, which need no layer.
//
// # Coordinate systems and units
//
// To combine layers that are in different coordinate systems is an error that matches [ErrCRSMismatch], unless
// [CRS] transforms one of them, or both. Sizes and distances are those on the ground, unless [Planar] says otherwise.
// They are in the unit of a projected system, and in metres for longitude and latitude, unless [Units] names another. A
// distance may carry its own unit, and in longitude and latitude it must:
//
//	bands, err := polyq.Open("bands.geojson", polyq.CRS(parcels.CRS()))
//	hectares := polyq.Summarize(parcels, bands, polyq.Units(polyq.Hectares))
//	wet := polyq.Dissolve(polyq.Buffer(rivers, 100*polyq.Metre))
//
// # Warnings
//
// The package prints nothing. What was repaired, guessed or left out comes back from [Layer.Warnings], which a
// program should show.
//
// # Memory
//
// The left layer of a join or an overlay is streamed, so it may be larger than memory. The right one, and
// a layer that is queried or dissolved, is held in memory, and keeps its index for the next job. [Clean] and [Simplify]
// hold their layer too. An index file is read only in the parts that a job touches. A summary streams whichever layer
// has more rows.
package polyq
