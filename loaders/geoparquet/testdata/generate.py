# Has pyarrow write the files that test statistics, dictionaries and the cutting of row groups: python generate.py
import decimal
import json
import struct

import pyarrow as pa
import pyarrow.parquet as pq


def write(name, columns, types, **options):
    described = {"geometry": {"encoding": "WKB", "geometry_types": types}}
    if "other" in columns:
        described["other"] = {"encoding": "WKB", "geometry_types": []}
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": described}
    table = pa.table(columns).replace_schema_metadata({"geo": json.dumps(geo)})
    with pq.ParquetWriter(name, table.schema, compression="zstd", store_schema=False, **options) as writer:
        writer.write_table(table, row_group_size={"statistics.parquet": 100, "large/awkward.parquet": 1}.get(name))
        writer.add_key_value_metadata(table.schema.metadata)


def point(x, y):
    return struct.pack("<BIdd", 1, 1, x, y)


rows = range(300)
odd = {50: float("nan"), 150: float("inf")}
write("statistics.parquet", {
    "unsigned": pa.array([2**32 - 1 if i == 10 else i for i in rows], pa.uint32()),
    "x": [odd.get(i, float(i)) for i in rows],
    "narrow": pa.array([i + 0.5 for i in rows], pa.float32()),
    "price": pa.array([decimal.Decimal(i - 1) / 100 for i in rows], pa.decimal128(12, 2)),
    "day": pa.array([None if i == 250 else i for i in rows], pa.date32()),
    "seen": pa.array([1000 * i for i in rows], pa.timestamp("ms", "UTC")),
    "sparse": [i if i >= 200 else None for i in rows],
    "padded": [{20: " z", 150: "a150  ", 220: "\u00a0z"}.get(i, f"a{i}") for i in rows],
    "accented": [f"é{i:03}" for i in rows],
    "other": [point(0, i % 2) for i in rows],
    "geometry": [point(i % 10, 0) for i in rows],
}, ["Point"], max_rows_per_page=7, write_batch_size=7)

line = struct.pack("<BII", 1, 2, 5000) + bytes(16 * 5000)
write("large/repeats.parquet", {"note": ["x" * 100_000] * 3000, "geometry": [line] * 3000}, ["LineString"])

circles = {
    "n": list(range(20_000)),
    "geometry": [struct.pack("<BII6d", 1, 8, 3, n % 7, 0, n % 7, 2, n % 7, 0) for n in range(20_000)],
}
small = {"use_dictionary": False, "column_encoding": {"n": "DELTA_BINARY_PACKED"}}
write("large/circles.parquet", circles, [], **small)
pq.write_table(pa.table(circles), "large/circles-table.parquet", compression="zstd", **small)

rows = range(4000)
write("large/one-group.parquet", {
    "list": [[7] * (i % 500) for i in rows],
    "text": ["x" * (i % 3000) for i in rows],
    "geometry": [point(0, 0) for i in rows],
}, ["Point"], use_dictionary=False, write_batch_size=100, write_statistics=False)

# Only the second row group has values that a plain type cannot hold.
write("large/awkward.parquet", {
    "trips": pa.array([4, 7], pa.uint64()),
    "hash": pa.array([1, 2**64 - 1], pa.uint64()),
    "price": pa.array([decimal.Decimal("1.5"), decimal.Decimal("-0.25")], pa.decimal128(38, 9)),
    "long": pa.array([decimal.Decimal("1.5"), decimal.Decimal("-0.123456789012345678901")], pa.decimal128(38, 21)),
    "day": pa.array([0, 3_000_000], pa.date32()),
    "name": pa.array([b"a", b"\xe9"]).view(pa.string()),
    "list": [[1.0], [float("inf")]],
    "geometry": [point(0, 0), struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)],
}, ["Point"], write_statistics=["hash", "day"])
