-- name: stored
SELECT * REPLACE (month_number(first_month) AS first_month, month_number(last_month) AS last_month)
FROM store.files
ORDER BY file_id;

-- name: forget_all
DELETE FROM store.files;

-- name: take_line_ids
UPDATE store.line_ids SET used = used + $rows RETURNING used;

-- name: add_lines
INSERT INTO store.lines BY NAME
SELECT * REPLACE (coalesce(product::VARCHAR, '') AS product), $file_id AS file_id, $kind AS kind, $sheet AS sheet
FROM incoming_rows;

-- name: add_entries
INSERT INTO store.entries BY NAME
SELECT * REPLACE (coalesce(product::VARCHAR, '') AS product), $file_id AS file_id, $kind AS kind
FROM incoming_rows;

-- name: add_recoveries
INSERT INTO store.recovery_lines BY NAME SELECT *, $file_id AS file_id, $sheet AS sheet FROM incoming_rows;

-- name: add_rates
INSERT INTO store.rate_lines BY NAME SELECT *, $file_id AS file_id FROM incoming_rows;

-- name: add_bad_lines
INSERT INTO store.bad_lines BY NAME
SELECT *, $file_id AS file_id, $kind AS kind, $sheet AS sheet FROM incoming_rows;

-- name: bad_line_columns
FROM store.bad_lines LIMIT 0;

-- name: drop_lines
DELETE FROM store.lines WHERE file_id = $file_id;

-- name: drop_attributes
DELETE FROM store.written_attributes WHERE file_id = $file_id;

-- name: drop_rates
DELETE FROM store.rate_lines WHERE file_id = $file_id;

-- name: drop_recoveries
DELETE FROM store.recovery_lines WHERE file_id = $file_id;

-- name: drop_entries
DELETE FROM store.entries WHERE file_id = $file_id;

-- name: drop_bad_lines
DELETE FROM store.bad_lines WHERE file_id = $file_id;

-- name: rows_by_month
-- A plan beside sales does not make the file reach further.
SELECT month_number(day), sum(rows)::BIGINT
FROM (
    SELECT kind, coalesce(report_date, day) AS day, count(*) AS rows
    FROM store.lines
    WHERE file_id = $file_id
    GROUP BY kind, coalesce(report_date, day)
    QUALIFY kind <> 'sales_plan' OR bool_and(kind = 'sales_plan') OVER ()
)
GROUP BY ALL;

-- name: gather_overwritten
-- Only the products that the new file has, so that a re-export which drops a product is still a re-export.
CREATE OR REPLACE TEMP TABLE overwritten_lines AS
SELECT file_id = $new AS is_new, month_number(coalesce(report_date, day)) AS month, without_zeros(claim_id) AS claim_id
FROM store.lines
WHERE file_id IN ($old, $new) AND kind <> 'sales_plan' AND (
    product = '' OR EXISTS (FROM store.lines WHERE file_id = $new AND product = '')
    OR without_zeros(lower(replace(product, ' ', '')))
        IN (SELECT without_zeros(lower(replace(product, ' ', ''))) FROM store.lines WHERE file_id = $new)
);

-- name: overwritten_months
SELECT month, count(*) FILTER (WHERE NOT is_new) AS "before", count(*) FILTER (WHERE is_new) AS "after"
FROM overwritten_lines
GROUP BY month
HAVING "before" > 0;

-- name: share_of_ids_repeated
-- NULL unless both files have ids.
WITH later AS (SELECT claim_id FROM overwritten_lines WHERE is_new AND claim_id IS NOT NULL)
SELECT avg((claim_id IN (FROM later))::INTEGER)
FROM overwritten_lines
WHERE NOT is_new AND claim_id IS NOT NULL AND EXISTS (FROM later);

-- name: share_of_money_repeated
-- Of the recoveries and rates of the old file, those that the new gives again. NULL when it has neither.
WITH keys AS (
    SELECT file_id, concat(without_zeros(claim_id), ' ', recovery_date) AS key FROM store.recovery_lines
    UNION ALL SELECT file_id, concat(currency, ' ', month) FROM store.rate_lines
)
SELECT avg((key IN (SELECT key FROM keys WHERE file_id = $new))::INTEGER) FROM keys WHERE file_id = $old;

-- name: claim_columns
-- For each list of claims, earliest first, the share of its rows that fill each optional column.
SELECT
    file_id, name, source, first_run_id, count(*) AS rows,
    {
        cost: count(cost) / rows,
        status: count(status) / rows,
        sale_date: count(sale_date) / rows,
        failure_mode: count(failure_mode) / rows,
        currency: count(currency) / rows
    } AS filled
FROM store.lines JOIN store.files USING (file_id)
WHERE kind = 'claims' AND contains(kinds, 'claims')
GROUP BY file_id, name, source, first_run_id, last_month
HAVING count(cost) > 0 OR count(recovery) = 0
ORDER BY first_run_id, last_month, file_id;
