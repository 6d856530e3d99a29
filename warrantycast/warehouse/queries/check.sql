-- What `warrantycast check` shows of a rehearsed delivery.

-- name: files
SELECT source_file, rows_read, rows_taken, rows_superseded, rows_set_aside
FROM files
WHERE kinds <> ''
ORDER BY source_file;

-- name: set_aside
-- The first few rows for each reason in each file, with how many there are. Unknown products are one reason,
-- unless they are near different known ones.
SELECT count(*) OVER cause AS rows_alike, *
FROM (SELECT * REPLACE (regexp_replace(reason, '^(unknown product) ".*":', '\1:') AS reason) FROM rejected_rows)
WINDOW cause AS (PARTITION BY source_file, source_sheet, reason)
QUALIFY row_number() OVER (cause ORDER BY source_row) <= $examples
ORDER BY source_file, source_sheet, reason, source_row;

-- name: statuses
-- Nothing for a kind of which no row has a status.
SELECT kind, coalesce(status, '(blank)') AS status, count(*) AS row_count, bool_and(outcome <> 'ignored status') AS counts
FROM store.lines
WHERE kind IN ('claims', 'sales') AND outcome <> 'superseded' AND taken_as IS DISTINCT FROM 'ignored'
GROUP BY kind, lines.status
QUALIFY count(lines.status) OVER (PARTITION BY kind) > 0
ORDER BY kind, row_count DESC, status;

-- name: products_without_warranty
SELECT DISTINCT product FROM products WHERE warranty_months IS NULL ORDER BY product;
