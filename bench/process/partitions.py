"""DuckDB's side of the window on a folder: partitions.py STEP FOLDER LEFT BOTTOM RIGHT TOP.

The step "write" makes 1,000 partitions of 1,000 points, each a degree square. "run" writes the rows in the window and notes its
seconds, and "compare" fails unless those are the rows that polyq wrote.
"""
import sys
import time

import duckdb

step, folder, left, bottom, right, top = sys.argv[1:]
db = duckdb.connect()

if step == "write":
    db.sql("SET threads = 1")  # so that each partition is one file
    db.sql(f"""COPY (SELECT id, tile, x, y, ('POINT (' || x || ' ' || y || ')')::GEOMETRY AS geometry FROM (
                   SELECT id, id // 1000 AS tile, tile % 40 + hash(id) % 1000000 / 1e6 AS x, tile // 40 + hash(-id) % 1000000 / 1e6 AS y
                   FROM range(1000000) t(id)))
               TO '{folder}/tiles' (FORMAT parquet, PARTITION_BY tile)""")
elif step == "run":  # by the statistics of x and y, which needs no extension
    began = time.perf_counter()
    db.sql(f"""SELECT * FROM '{folder}/tiles/*/*.parquet'
               WHERE x BETWEEN {left} AND {right} AND y BETWEEN {bottom} AND {top}""").write_parquet(f"{folder}/peer.parquet")
    with open(f"{folder}/seconds", "w") as file:
        print(time.perf_counter() - began, file=file)
else:
    theirs, ours = (db.sql(f"SELECT id, tile FROM '{folder}/{name}.parquet' ORDER BY id").fetchall() for name in ("peer", "out"))
    assert theirs and theirs == ours, (len(theirs), len(ours))
