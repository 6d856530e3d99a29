-- name: fingerprint
SELECT fingerprint FROM store.deliveries ORDER BY run_id DESC LIMIT 1;

-- name: said_before
SELECT DISTINCT change FROM store.changes;

-- name: row_counts
SELECT
    coalesce(sum(rows_taken), 0) AS taken,
    coalesce(sum(rows_superseded), 0) AS superseded,
    coalesce(sum(rows_set_aside), 0) AS set_aside
FROM files;

-- name: overwritten_files
SELECT name FROM store.files WHERE state <> 'in inbox';

-- name: files_not_understood
SELECT coalesce(remarks, name || ' holds nothing to read.') FROM store.files
WHERE kinds = '' AND state <> 'gone'
ORDER BY name;

-- name: bad_rows
-- needs: (SELECT 1 FROM store.bad_lines UNION ALL SELECT 1 FROM store.lines WHERE outcome IN ('unknown product', 'no original'))
-- With $as_of, without the files and the claims that a close of that month would not see.
SELECT
    name,
    rows_read,
    count(*) AS bad,
    min(source_row) AS source_row,
    first(reason ORDER BY source_row, reason) AS reason
FROM store.set_aside JOIN store.files USING (file_id)
WHERE is_error AND coalesce(coalesce(known_from, first_month) <= last_day(month_date($as_of::INTEGER)), true)
GROUP BY name, rows_read
ORDER BY name;

-- name: rows_read
SELECT sum(rows_read) FROM store.files
WHERE state <> 'gone' AND coalesce(first_month <= month_date($as_of::INTEGER), true);

-- name: rows_by_month
SELECT month_number(day), sum(rows)::BIGINT
FROM (
    SELECT day, count(*) AS rows FROM store.lines
    WHERE kind IN ('sales', 'claims', 'production') AND outcome = 'taken'
    GROUP BY day
)
GROUP BY ALL;

-- name: sales_rows_by_month
SELECT month_number(day), count(*) FROM store.lines
WHERE kind IN ('sales', 'production') AND outcome = 'taken' AND day < month_date($before)
GROUP BY ALL;

-- name: claims_by_month
SELECT month_number(coalesce(report_date, day)) AS month, sum(quantity)::BIGINT FROM store.claim_lines
WHERE coalesce(report_date, day) < month_date($before)
GROUP BY ALL;

-- name: last_charted_month
SELECT month_number(max(day)) FROM store.claim_lines
WHERE day < month_date($before)
    AND file_id IN (SELECT file_id FROM store.files WHERE regexp_matches(kinds, 'nevada|monthly_totals'));

-- name: uncharted_claims_by_month
-- Of the products that are in no table of counts.
SELECT month_number(coalesce(report_date, day)) AS month, sum(quantity)::BIGINT FROM store.claim_lines
WHERE coalesce(report_date, day) < month_date($before)
    AND product NOT IN (
        SELECT product FROM store.claim_lines JOIN store.files USING (file_id)
        WHERE regexp_matches(kinds, 'nevada|monthly_totals')
    )
GROUP BY ALL;

-- name: first_month_of_sales
SELECT month_number(min(month)) FROM store.units WHERE kind <> 'sales_plan' AND units > 0;

-- name: why_no_sales
SELECT remarks FROM files WHERE kinds = '' AND remarks IS NOT NULL
UNION ALL (
    SELECT source_file || ', row ' || source_row || ': ' || reason FROM rejected_rows
    WHERE kind = 'sales' ORDER BY source_file, source_row LIMIT 1
);

-- name: remember_sums
CREATE OR REPLACE TEMP VIEW sums_of_closed_months AS
WITH closed AS (SELECT last_day(max(as_of)) AS last_day FROM store.closes),
claimed AS (
    SELECT name AS product, date_trunc('month', coalesce(report_date, day))::DATE AS month,
        sum(quantity)::DOUBLE AS claims, round(sum(cost), 2) AS cost
    FROM store.claim_lines JOIN store.spelled ON subject = 'product' AND spelling = product
    WHERE coalesce(report_date, day) <= (FROM closed)
    GROUP BY ALL
)
SELECT product, month, 'units' AS measure, units::DOUBLE AS total FROM sales WHERE month <= (FROM closed)
UNION ALL
SELECT product, retired_month, 'retirements', sum(quantity) FROM retirements WHERE retired_month <= (FROM closed) GROUP BY ALL
UNION ALL FROM claimed UNPIVOT (total FOR measure IN (claims, cost));

CREATE OR REPLACE TEMP TABLE sums_before AS FROM sums_of_closed_months;

-- name: store_corrections
INSERT INTO store.corrections
SELECT $run_id, product, month, measure, coalesce(earlier.total, 0) AS was, coalesce(later.total, 0) AS became
FROM sums_before AS earlier FULL JOIN sums_of_closed_months AS later USING (product, month, measure)
-- More than a cent, which the order of adding can move.
WHERE abs(was - became) > 0.015
ORDER BY ALL;

-- name: corrections
SELECT
    measure,
    list(DISTINCT product ORDER BY product) AS products,
    list(DISTINCT month_number(month)) AS months,
    sum(became - was) AS change
FROM store.corrections
WHERE run_id = $run_id
GROUP BY measure
ORDER BY measure;
