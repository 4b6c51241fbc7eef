"""DuckDB's side of the table work: tablework.py STEP TRIPS FOLDER [JOB].

The step "customers" writes the table to join, "run" does a job and notes its seconds, and "compare" fails unless its
result has the same rows as polyq's.
"""
import sys
import time

import duckdb

step, trips, folder, *job = sys.argv[1:]
db = duckdb.connect()
db.read_parquet(trips).create_view("trips")

QUERIES = {
    "computed_field": "SELECT *, tip / NULLIF(fare, 0) AS tip_share FROM trips",
    "join_by_key": "SELECT * FROM trips JOIN customers ON customer = account",
    "join_by_key_trips_right": "SELECT * FROM customers JOIN trips ON account = customer",
    "top_ten": "SELECT * FROM trips ORDER BY total DESC, trip LIMIT 10",
}

if step == "customers":
    db.sql("""SELECT account, 'Customer ' || account AS name, account % 25 AS region
              FROM (SELECT DISTINCT customer AS account FROM trips) ORDER BY hash(account)""").write_parquet(f"{folder}/customers.parquet")
elif step == "run":
    began = time.perf_counter()
    db.read_parquet(f"{folder}/customers.parquet").create_view("customers")
    db.sql(QUERIES[job[0]]).write_parquet(f"{folder}/peer.parquet")
    with open(f"{folder}/seconds", "w") as file:
        print(time.perf_counter() - began, file=file)
else:
    theirs, ours = db.read_parquet(f"{folder}/peer.parquet"), db.read_parquet(f"{folder}/out.parquet")
    names = [name for name in theirs.columns if name not in ("pickup", "dropoff")]

    def digest(table, pickup):
        return table.aggregate(f"count(*), sum(hash({', '.join(names)}, ST_AsWKB({pickup}), ST_AsWKB(dropoff)))").fetchone()

    digests = digest(theirs, "pickup"), digest(ours, "geometry")
    assert digests[0] == digests[1], digests
