-- name: gather
-- Months count from $first_month, and a product is its place in $products.
CREATE OR REPLACE TEMP TABLE checked_cells AS
WITH products AS (SELECT unnest($products::VARCHAR[]) AS product, unnest(range(len($products))) AS place),
cells AS (
    SELECT
        product,
        file_id,
        claim_month,
        report_month,
        sum(quantity) AS claims,
        sum(CASE WHEN sale_month IS NULL THEN quantity ELSE 0 END) AS untraced,
        sum(CASE WHEN cost > 0 THEN quantity ELSE 0 END) AS priced,
        sum(CASE WHEN cost > 0 THEN quantity * ln(cost / quantity) ELSE 0 END) AS log_cost,
        max(cost / quantity) AS dearest,
        max(sale_month) AS latest_lot
    FROM store.dated_claims
    WHERE taken_as IS NULL AND report_month <= month_date($as_of) AND claim_month >= month_date($first_month)
    GROUP BY ALL
)
SELECT
    place,
    file_id,
    month_number(claim_month) - $first_month AS failed,
    month_number(report_month) - $first_month AS reported,
    claims::DOUBLE AS claims,
    untraced::DOUBLE AS untraced,
    priced::DOUBLE AS priced,
    log_cost,
    coalesce(dearest, 0) AS dearest,
    date_diff('month', latest_lot, claim_month) AS youngest_age
FROM cells JOIN products USING (product);

-- name: cells
SELECT * EXCLUDE (youngest_age) FROM checked_cells;

-- name: youngest_ages
SELECT place, coalesce(min(youngest_age), 0) FROM checked_cells GROUP BY place;

-- name: usual_delay
SELECT max(delay) FROM (
    SELECT reported - failed AS delay FROM checked_cells
    GROUP BY delay
    QUALIFY sum(claims) >= $usual_share * sum(sum(claims)) OVER ()
);

-- name: claims_by_mode
SELECT failure_mode, sum(quantity)::DOUBLE FROM store.dated_claims
WHERE product = $product AND taken_as IS NULL AND report_month <= month_date($as_of)
GROUP BY ALL;

-- name: paces
-- Ten quantiles of the use a month, from the claims old enough to show it.
SELECT quantile_cont(usage / age, [0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95])
FROM (SELECT *, date_diff('month', sale_month, claim_month) AS age FROM store.dated_claims)
WHERE product = $product AND taken_as IS NULL AND report_month <= month_date($as_of) AND usage > 1 AND age >= 3;

-- name: products_with_sales
SELECT DISTINCT product FROM sales WHERE month <= month_date($as_of);

-- name: claims_files
SELECT
    count(*) FILTER (WHERE regexp_matches(kinds, 'claims|monthly_totals|nevada')) AS present,
    count(*) FILTER (WHERE kinds = '') > 0 AS not_understood,
    EXISTS (FROM store.product_summaries WHERE claims > 0) AS claimed_before
FROM store.files
WHERE state <> 'gone';

-- name: months_stated
-- needs: store.lines WHERE quantity = 0
-- A row with a count of zero says that the month had no claims.
SELECT DISTINCT file_id, name, month_number(day)
FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
WHERE kind = 'claims' AND outcome = 'taken' AND quantity = 0 AND claim_id IS NULL AND day <= last_day(month_date($as_of));

-- name: failed
SELECT check_name, product, month_number(month) FROM store.data_checks WHERE close_id = $close_id AND NOT passed;

-- name: had_claims
SELECT EXISTS (
    FROM store.claims_by_month
    WHERE month <= month_date($last_month) AND product IN (SELECT unnest($products::VARCHAR[]))
);

-- name: series_of_files
-- Each subfolder, and each set of files whose names differ only in a date.
WITH named AS (
    SELECT file_id, source, regexp_replace(
        regexp_replace(name, ' \(run \d+\)$', ''), '(\d\d?[-_. ])?(19|20)\d\d([-_. ]?\d\d?){0,2}', '*', 'g'
    ) AS pattern
    FROM store.files
    WHERE file_id IN (SELECT file_id FROM checked_cells)
),
series AS (
    SELECT source AS name, list(file_id ORDER BY file_id) AS files FROM named WHERE source <> '' GROUP BY source
    UNION ALL SELECT pattern, list(file_id ORDER BY file_id) FROM named GROUP BY pattern
)
SELECT min(name), files FROM series WHERE len(files) < (SELECT count(*) FROM named) GROUP BY files ORDER BY 1;

-- name: claims_by_day
-- The last $months months up to the last with claims. A file with every date on one day has only months.
WITH daily AS (
    SELECT file_id, coalesce(report_date, day) AS reported, sum(quantity) AS claims
    FROM store.claim_lines
    ANTI JOIN (FROM store.late_claims WHERE report_month > month_date($as_of)) USING (line_id)
    WHERE reported <= last_day(month_date($as_of))
    GROUP BY ALL
),
dated AS (FROM daily QUALIFY count(DISTINCT day(reported)) OVER (PARTITION BY file_id) > 1)
SELECT month_number(reported) AS month, day(reported), sum(claims)::DOUBLE
FROM dated
WHERE month > (SELECT month_number(max(reported)) FROM dated) - $months
GROUP BY ALL;

-- name: products_without_days
SELECT name FROM store.claim_lines JOIN store.spelled ON subject = 'product' AND spelling = product
WHERE coalesce(report_date, day) <= last_day(month_date($as_of))
GROUP BY name
HAVING count(*) > 1 AND count(DISTINCT day(coalesce(report_date, day))) = 1;
