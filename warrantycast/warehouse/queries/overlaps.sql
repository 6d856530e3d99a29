-- name: parts
-- Latest file first. Only kinds that several files hold, and some of them without ids.
WITH contested AS (
    SELECT kind FROM store.lines
    WHERE outcome = 'taken'
    GROUP BY kind
    HAVING min(file_id) < max(file_id) AND count(claim_id) < count(*)
),
monthly AS (
    SELECT
        file_id, kind, month_number(day) AS month, count(coalesce(claim_id, unit_id)) AS with_ids, count(*) AS rows,
        sum(quantity)::BIGINT AS quantity, list(DISTINCT month_number(report_date)) AS report_months
    FROM keyed_lines SEMI JOIN contested USING (kind)
    WHERE outcome = 'taken'
    GROUP BY ALL
)
SELECT
    file_id, kind, sum(with_ids), sum(rows - with_ids), list(month ORDER BY month), list(quantity ORDER BY month),
    list_distinct(flatten(list(report_months)))
FROM monthly JOIN file_order USING (file_id)
GROUP BY file_id, kind, place
ORDER BY place DESC, kind;

-- name: gather
-- A series is a product, or one lot of it in a Nevada chart. Units are compared by their monthly sum, so
-- that a list of invoices equals its summary. A credit restates no month, and goes when its month is replaced.
CREATE OR REPLACE TEMP TABLE pair_lines AS
SELECT
    line_id,
    file_id = $later AS is_later,
    coalesce(claim_id, unit_id) IS NULL OR NOT $both_have_ids AS is_compared,
    hash(product_key, CASE WHEN $by_lot THEN sale_date END) AS series,
    month_number(CASE WHEN $by_report THEN coalesce(report_date, day) ELSE day END) AS month,
    CASE WHEN kind IN ('claims', 'retirements') THEN facts ELSE 0 END AS facts,
    CASE WHEN is_credit THEN 0 ELSE quantity END AS quantity
FROM keyed_lines
WHERE file_id IN ($earlier, $later) AND kind = $kind AND outcome = 'taken' AND NOT (is_credit AND file_id = $later);

-- name: find_covered
-- The later file covers the months in which it has rows for a series. When these are most of the earlier
-- file's within its span (three in four overall, and half for the series), it is a re-export, and what it
-- leaves out in that span is covered too.
CREATE OR REPLACE TEMP TABLE covered_months AS
WITH later AS (SELECT DISTINCT series, month FROM pair_lines WHERE is_later),
earlier AS (
    SELECT series, month, sum(abs(quantity)) AS quantity FROM pair_lines
    WHERE NOT is_later AND is_compared AND series IN (SELECT series FROM later)
        AND month BETWEEN (SELECT min(month) FROM later) AND (SELECT max(month) FROM later)
    GROUP BY ALL
)
SELECT series, month, quantity
FROM earlier LEFT JOIN (SELECT *, 1 AS restated FROM later) USING (series, month)
QUALIFY restated = 1 OR (
    avg(coalesce(restated, 0)) OVER () >= 0.75 AND avg(coalesce(restated, 0)) OVER (PARTITION BY series) >= 0.5
);

-- name: compare
-- No row when nothing is at stake: where the earlier file has zeros, adding and replacing are the same.
WITH compared AS (
    SELECT
        month,
        sum(CASE WHEN is_later THEN 0 ELSE quantity END) AS earlier,
        sum(CASE WHEN is_later THEN quantity ELSE 0 END) AS later,
        facts = 0 AS is_units
    FROM pair_lines SEMI JOIN (FROM covered_months WHERE quantity > 0) USING (series, month)
    WHERE is_compared
    GROUP BY series, month, facts
)
SELECT
    sum(abs(earlier)) AS quantity,
    count(*) FILTER (WHERE earlier <> 0) AS rows,
    bool_and(earlier = later) AS identical,
    bool_and(earlier <= later AND NOT is_units) AS repeated,
    min(month) AS first_month,
    max(month) AS last_month
FROM compared
HAVING count(*) > 0;

-- name: supersede
UPDATE store.lines SET outcome = 'superseded'
WHERE line_id IN (
    SELECT line_id FROM pair_lines SEMI JOIN covered_months USING (series, month) WHERE NOT is_later AND is_compared
);

-- name: rows_taken
SELECT count(*) FROM store.lines WHERE file_id = $file_id AND kind = $kind AND outcome = 'taken';

-- name: sales_like_corrections
-- Subfolders with sales of a month or two, within a fifth of what a folder with a longer record has there.
WITH sold AS (
    SELECT source, product_key, month_number(day) AS month, sum(quantity) AS units
    FROM keyed_lines JOIN file_order USING (file_id)
    WHERE kind = 'sales' AND outcome = 'taken'
    GROUP BY ALL
),
counted AS (SELECT *, count(DISTINCT month) OVER (PARTITION BY source) AS months FROM sold)
SELECT own.source, other.source, list(DISTINCT month)
FROM counted AS own JOIN counted AS other USING (product_key, month)
WHERE own.source <> '' AND own.months <= 2 AND other.months > own.months
GROUP BY ALL
HAVING avg((abs(own.units - other.units) <= other.units / 5)::INTEGER) >= 0.5
ORDER BY 1, 2;
