# Has GeoPandas, pyarrow and DuckDB write the files in published/: python published.py
# Where a file has a column "want", that is the right value as its writer spells it.
import json
import os
import shutil
import tempfile

import duckdb
import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import shapely

shutil.rmtree("published", ignore_errors=True)
os.mkdir("published")
os.chdir("published")
SMALL = dict(compression="zstd", write_statistics=False)

# GeoArrow, with no "geo" metadata: a column for each type, in each layout and set of ordinates.
SHAPES = {
    "point": ["POINT @ (1 2#)", "POINT @ (3 4#)", "POINT @ (5 6#)"],
    "linestring": ["LINESTRING @ (0 0#, 1 1#, 2 0#)", "LINESTRING EMPTY", "LINESTRING @ (5 5#, 6 6#)"],
    "polygon": ["POLYGON @ ((0 0#, 9 0#, 9 9#, 0 0#), (5 1#, 6 2#, 6 1#, 5 1#))", "POLYGON EMPTY", "POLYGON @ ((0 0#, 1 0#, 1 1#, 0 0#))"],
    "multipoint": ["MULTIPOINT @ (1 2#, 3 4#)", "MULTIPOINT EMPTY", "MULTIPOINT @ (5 6#)"],
    "multilinestring": ["MULTILINESTRING @ ((0 0#, 1 1#), (2 2#, 3 3#))", "MULTILINESTRING EMPTY", "MULTILINESTRING @ ((4 4#, 5 5#))"],
    "multipolygon": ["MULTIPOLYGON @ (((0 0#, 9 0#, 9 9#, 0 0#), (5 1#, 6 2#, 6 1#, 5 1#)), ((10 0#, 11 0#, 11 1#, 10 0#)))",
                     "MULTIPOLYGON EMPTY", "MULTIPOLYGON @ (((0 0#, 1 0#, 1 1#, 0 0#)))"],
}


def nested(g, vertex):
    if hasattr(g, "geoms"):
        return [nested(part, vertex) for part in g.geoms]
    if g.geom_type == "Polygon":
        return [] if g.is_empty else [nested(ring, vertex) for ring in [g.exterior, *g.interiors]]
    return vertex(g.coords[0]) if g.geom_type == "Point" else [vertex(v) for v in g.coords]


for axes, more in {"xy": "", "xyz": " 7", "xym": " 8", "xyzm": " 7 8"}.items():
    fields, columns = [], []
    for name, texts in SHAPES.items():
        texts = [text.replace("@", axes[2:].upper()).replace("#", more) for text in texts]
        texts.insert(2, None)
        fields.append(pa.field("want " + name, pa.string()))
        columns.append(texts)
        for layout, kind, vertex in [
            ("separated", pa.struct([(axis, pa.float64()) for axis in axes]), lambda v: dict(zip(axes, v))),
            ("interleaved", pa.list_(pa.field(axes, pa.float64()), len(axes)), list),
        ]:
            for _ in range({"point": 0, "polygon": 2, "multilinestring": 2, "multipolygon": 3}.get(name, 1)):
                kind = pa.list_(kind)
            extension = {"ARROW:extension:name": "geoarrow." + name, "ARROW:extension:metadata": '{"crs": "EPSG:32633"}'}
            fields.append(pa.field(f"{layout} {name}", kind, metadata=extension))
            columns.append([text and nested(shapely.from_wkt(text), vertex) for text in texts])
    pq.write_table(pa.table(columns, schema=pa.schema(fields)), f"arrow-{axes}.parquet", **SMALL)

# GeoPandas: GeoArrow in row groups, two geometry columns, and a named range index.
squares = gpd.GeoDataFrame({"v": range(6)}, geometry=[shapely.box(10 * i, 0, 10 * i + 2, 2) for i in range(6)], crs=4326)
squares["centre"] = gpd.GeoSeries([shapely.Point(500_000 + i, 7) for i in range(6)], crs=32633)
squares.index = pd.RangeIndex(1001, 984, -3, name="parcel_id")
squares.to_parquet("squares-arrow.parquet", geometry_encoding="geoarrow", row_group_size=2, compression="zstd")
squares.to_parquet("squares-wkb.parquet", write_covering_bbox=True, row_group_size=2, compression="zstd")


# Parquet's own types, which pyarrow writes for an extension type of this name.
class WKB(pa.ExtensionType):
    def __init__(self, **metadata):
        self.metadata = json.dumps(metadata).encode()
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return self.metadata

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, serialized):
        return cls(**json.loads(serialized))


def native(name, **metadata):
    column = pa.ExtensionArray.from_storage(WKB(**metadata), pa.array(squares.geometry.to_wkb(), pa.binary()))
    pq.write_table(pa.table({"v": range(6), "g": column}), name, row_group_size=2, store_schema=False, compression="zstd")


native("native.parquet", crs="EPSG:32633")
native("native-geography.parquet", crs="OGC:CRS84", edges="spherical")

# Plain tables.
places = pd.DataFrame({"X": [5e5, 6e5, 7e5, 8e5], "Y": [1e6] * 4, "Longitude": [1.0, 2.0, 30.0, None], "Latitude": [5.0, 6.0, 7.0, None]})
places.to_parquet("lonlat.parquet", row_group_size=2, compression="zstd")
places.assign(geom=[shapely.box(0, 0, 1, 1).wkb] * 4).to_parquet("lonlat-and-wkb.parquet", **SMALL)
pd.DataFrame({"lon": ["1.5", "NA"], "lat": ["2", ""], "shape": ["round", "square"]}).to_parquet("lonlat-text.parquet", **SMALL)

# The same two columns, but another is primary.
os.mkdir("primaries")
squares[:1].to_parquet("primaries/a.parquet", **SMALL)
squares[1:2].set_geometry("centre").to_parquet("primaries/b.parquet", **SMALL)

# Partitions that all have the bbox of the first two squares.
with tempfile.TemporaryDirectory() as folder:
    squares[["v", "geometry"]][:2].to_parquet(folder + "/a.parquet", index=False)
    squares[["v", "geometry"]][2:].to_parquet(folder + "/b.parquet", index=False)
    whole = pq.read_table(folder)
ds.write_dataset(whole, "copied-bbox", format="parquet", max_rows_per_file=3, max_rows_per_group=3, preserve_order=True)

# DuckDB.
duckdb.sql("""COPY (SELECT * FROM (VALUES (0, NULL), (1, 'POINT (1 1)'::GEOMETRY), (2, NULL)) t(k, g))
    TO 'unplaced' (FORMAT parquet, PARTITION_BY k)""")
duckdb.sql("""COPY (SELECT * FROM (VALUES ('infinity'::DATE, 'infinity'::TIMESTAMP), ('2020-01-02', '2020-01-02'), ('-infinity', '-infinity'))
    t(day, instant)) TO 'endless.parquet'""")
duckdb.sql("""CREATE TABLE variants AS SELECT * FROM (VALUES
    ({'a': 1, 'list': [1, 2], 'in': {'x': 'y'}}::VARIANT, '{"a":1,"list":[1,2],"in":{"x":"y"}}'),
    ({'a': 'text', 'more': 2.5::DOUBLE}::VARIANT, '{"a":"text","more":2.5}'),
    ({'a': NULL, 'list': [{'q': true}]}::VARIANT, '{"a":null,"list":[{"q":true}]}'),
    (NULL, 'null'),
    ([1.25::DECIMAL(4, 2), -3]::VARIANT, '[1.25,-3]'),
    ((-12345678901234567890.5)::DECIMAL(30, 1)::VARIANT, '-12345678901234567890.5'),
    (repeat('long ', 20)::VARIANT, '"' || repeat('long ', 20) || '"'),
    ({'d': DATE '2020-02-29', 't': TIMESTAMP '2020-02-29 10:00:00.25', 'b': '\\x00\\xFF'::BLOB, 'f': 0.1::FLOAT}::VARIANT,
        '{"d":"2020-02-29","t":"2020-02-29T10:00:00.25","b":"00FF","f":0.1}')) t(v, want)""")
duckdb.sql("COPY variants TO 'variant-objects.parquet' (SHREDDING {v: 'STRUCT(a INTEGER, list INTEGER[])'})")
duckdb.sql("COPY variants TO 'variant-text.parquet' (SHREDDING {v: 'VARCHAR'})")
duckdb.sql("""COPY (SELECT * FROM (VALUES (0, 2024, '007', 'a/b é', 'POINT (0 0)'::GEOMETRY), (1, 2024, '12', NULL, 'POINT (1 1)'::GEOMETRY),
    (2, NULL, '12', '50%', 'POINT (2 2)'::GEOMETRY)) t(v, year, code, name, g)) TO 'hive' (FORMAT parquet, PARTITION_BY (year, code, name))""")
