-- name: create
CREATE SCHEMA IF NOT EXISTS store;
CREATE TABLE IF NOT EXISTS store.migrations (version INTEGER NOT NULL, applied_at TIMESTAMP NOT NULL);

-- name: version
SELECT max(version) FROM store.migrations;

-- name: record
INSERT INTO store.migrations VALUES ($version, make_timestamp(epoch_us(now())));

-- name: session_macros
-- Temporary, so that nothing stored depends on them: queries may use them, views may not.
CREATE TEMP MACRO month_number(day) AS (year(day) * 12 + month(day) - 1)::INTEGER;
CREATE TEMP MACRO month_date(number) AS make_date(number // 12, number % 12 + 1, 1);
-- Equal for a code and what a spreadsheet makes of it.
CREATE TEMP MACRO without_zeros(code) AS
CASE WHEN starts_with(code, '0') AND regexp_full_match(code, '\d+') THEN ltrim(code, '0') ELSE code END;

-- name: view_comments
-- A view that is replaced loses its comment. Its SQL would not do, as that is reworded when it is stored.
SELECT schema_name, view_name, comment FROM duckdb_views()
WHERE database_name = current_database() AND NOT internal
ORDER BY schema_name, view_name;

-- name: views_digest
SELECT comment FROM duckdb_tables()
WHERE database_name = current_database() AND schema_name = 'store' AND table_name = 'migrations';

-- name: views
SELECT view_name AS view, comment AS description
FROM duckdb_views()
WHERE database_name = current_database() AND schema_name = 'main' AND NOT internal
ORDER BY view_name;
