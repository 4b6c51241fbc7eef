// Has DuckDB write the Parquet files of this folder, and the rows that they hold as it gives them in JSON.
// Run: npm install @duckdb/node-api && node generate.mjs
import { DuckDBInstance } from '@duckdb/node-api';

const db = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const geo = (column) =>
  `KV_METADATA {geo: '${JSON.stringify({ version: '1.0.0', primary_column: 'geometry', columns: { geometry: { encoding: 'WKB', geometry_types: [], ...column } } })}'}`;
const point = `unhex('0101000000000000000000F03F0000000000000040')`; // POINT (1 2)

await db.run(`CREATE TABLE nested AS SELECT
  i * i - 70 AS n,
  (i * 7919 % 1000 - 500)::INTEGER AS small,
  CASE WHEN i % 5 > 0 THEN 'name ' || i END AS name,
  'kind ' || i % 3 AS kind,
  i / 8 AS x,
  CASE WHEN i % 7 > 0 THEN i % 3 = 0 END AS flag,
  CASE WHEN i % 4 > 0 THEN ${point} END AS geometry,
  CASE WHEN i % 6 > 0 THEN [CASE WHEN j <> 2 THEN i + j END FOR j IN range(i % 5)] END AS list,
  [CASE WHEN j <> 1 THEN range(j) END FOR j IN range(i % 4)] AS lists,
  CASE WHEN i % 3 > 0 THEN {z: i, a: CASE WHEN i % 2 = 0 THEN {s: '"<é' || i} END} END AS struct,
  [{k: j, tags: ['t' || t FOR t IN range(j)]} FOR j IN range(i % 4)] AS structs,
  CASE WHEN i % 5 > 0 THEN MAP(range(i % 3), [[j, i] FOR j IN range(i % 3)]) END AS map
  FROM range(70) t(i)`);
await db.run(`COPY (SELECT * EXCLUDE geometry FROM nested) TO 'nested.jsonl' (FORMAT json)`);
for (const [codec, version] of [['uncompressed', 'v2'], ['snappy', 'v1'], ['gzip', 'v2'], ['zstd', 'v1'], ['brotli', 'v2'], ['lz4_raw', 'v1']]) {
  await db.run(`COPY nested TO 'nested-${codec}.parquet' (COMPRESSION ${codec}, PARQUET_VERSION ${version}, ${geo({})})`);
}

await db.run(`COPY (SELECT ${point} AS geometry,
  (-128)::TINYINT AS i8, 65535::USMALLINT AS u16, 4294967295::UINTEGER AS u32, 18446744073709551615::UBIGINT AS u64,
  0.5::FLOAT AS f32, 'nan'::DOUBLE AS nan, -12.34::DECIMAL(4, 2) AS d4, 123456789012::DECIMAL(18, 0) AS d18,
  -1234.5::DECIMAL(30, 10) AS d30, '-123456789012345678901234567890'::DECIMAL(38, 0) AS d38,
  DATE '1969-12-31' AS date, TIME '01:02:03.5' AS time, TIMESTAMP '1969-12-31 23:59:59.25' AS micros,
  TIMESTAMP_MS '2020-02-29 12:00:00' AS millis, TIMESTAMP_NS '2020-02-29 12:00:00.123456789' AS nanos,
  TIMESTAMPTZ '2020-02-29 12:00:00+02' AS zoned, INTERVAL '14 months 3 days 1.5 seconds' AS span,
  unhex('00ff10') AS blob, UUID '123e4567-e89b-12d3-a456-426614174000' AS uuid, '{"a": [1, 2]}'::JSON AS json,
  'b'::ENUM('a', 'b') AS enum
) TO 'scalars.parquet' (${geo({ crs: null, edges: 'spherical' })})`);
await db.run(`COPY (SELECT {x: 1.0::DOUBLE, y: 2.0::DOUBLE} AS geometry) TO 'geoarrow.parquet' (${geo({ encoding: 'point' })})`);
await db.run(`COPY (SELECT 1 AS n) TO 'plain.parquet'`);
