-- name: units
SELECT product, month_number(month), units FROM store.units WHERE kind = $kind AND month <= month_date($through);

-- name: production_volumes
-- needs: store.lines WHERE kind = 'production' OR kind = 'sales' AND coalesce(production_date, found_production_date) IS NOT NULL
-- Without a production file, the sales show the units sold so far of each month's production. Each is scaled up by
-- the share of units whose wait would put their sale on record, or the newest lots would seem small.
WITH sold AS MATERIALIZED (
    SELECT product, month_number(month) AS sold, month_number(production_month) AS made, units
    FROM store.sales_by_production_month
    WHERE month <= month_date($through) AND production_month <= month
),
waits AS (
    SELECT product, sold - made AS wait, sum(units) / sum(sum(units)) OVER (PARTITION BY product) AS share
    FROM sold WHERE units > 0 GROUP BY product, wait
),
lots AS (
    SELECT product, made, sum(units) AS units, min(min(sold)) OVER (PARTITION BY product) AS first_sale
    FROM sold GROUP BY product, made
)
SELECT product, month_number(month), units FROM store.units WHERE kind = 'production' AND month <= month_date($through)
UNION ALL
SELECT product, made, round(units / sum(share))
FROM lots JOIN waits USING (product)
WHERE made + wait BETWEEN first_sale AND $through
GROUP BY product, made, units;

-- name: planned_units
-- needs: store.lines WHERE kind = 'sales_plan'
SELECT product, month_number(month), units FROM sales_plan WHERE month > month_date($as_of);

-- name: estimated_units
SELECT product, month_number(month), units FROM store.estimated_sales WHERE close_id = $close_id;

-- name: gaps
SELECT product, list(month_number(month)) FROM store.claim_gaps WHERE close_id = $close_id GROUP BY product;

-- name: forget
DELETE FROM store.lots WHERE close_id = $close_id;

-- name: place_claims
-- Once a close, for its steps: placing the claims takes longer than any sum over them.
CREATE OR REPLACE TEMP TABLE close_claims AS
SELECT
    line_id, share_of_line, product, standing, sale_month, claim_month, report_month, production_month,
    failure_mode, quantity, cost, covered_months, taken_as IS NULL AS is_ordinary
FROM store.known_claims
WHERE close_id = $close_id;

-- name: gather_claims
CREATE OR REPLACE TEMP TABLE claim_cells AS
SELECT
    product, standing, sale_month, claim_month, report_month, production_month, failure_mode,
    sum(quantity)::BIGINT AS claims,
    sum(CASE WHEN cost IS NULL THEN 0 ELSE quantity END)::BIGINT AS claims_with_cost,
    sum(cost) AS cost
FROM close_claims
GROUP BY ALL;

-- name: modes
SELECT product, list(DISTINCT failure_mode ORDER BY failure_mode)
FROM claim_cells
WHERE standing = 'counted'
GROUP BY product;

-- name: counted_cells
-- In a fixed order, by product as $products lists them. A mode is its place among the product's own.
WITH products AS (SELECT unnest($products::VARCHAR[]) AS product, unnest(range(len($products))) AS place),
modes AS (
    SELECT *, row_number() OVER (PARTITION BY product ORDER BY failure_mode) - 1 AS mode
    FROM (SELECT DISTINCT product, failure_mode FROM claim_cells WHERE standing = 'counted')
)
SELECT
    place,
    coalesce(month_number(sale_month), -1) AS lot,
    month_number(claim_month) AS failed,
    month_number(report_month) AS reported,
    coalesce(month_number(production_month), -1) AS produced,
    mode,
    claims::DOUBLE AS count
FROM claim_cells JOIN products USING (product) JOIN modes USING (product, failure_mode)
WHERE standing = 'counted'
ORDER BY ALL;

-- name: save_claims_by_age
INSERT INTO store.claims_by_age
SELECT $close_id, product, sale_month, date_diff('month', sale_month, claim_month) AS age, sum(claims)
FROM claim_cells
WHERE standing = 'counted' AND sale_month IS NOT NULL
GROUP BY product, sale_month, age
ORDER BY product, sale_month, age;

-- name: save_claims_by_month
INSERT INTO store.claims_by_month
SELECT $close_id, product, report_month, failure_mode, sum(claims), sum(claims_with_cost), round(sum(cost), 4)
FROM claim_cells
WHERE standing = 'counted'
GROUP BY product, report_month, failure_mode
ORDER BY product, report_month, failure_mode;

-- name: claims_by_standing
SELECT
    product,
    sum(CASE WHEN standing = 'counted' THEN claims ELSE 0 END) AS claims,
    sum(CASE WHEN standing = 'counted' AND sale_month IS NULL THEN claims ELSE 0 END) AS untraced,
    sum(CASE WHEN standing = 'past warranty' THEN claims ELSE 0 END) AS past_warranty,
    sum(CASE WHEN standing = 'past usage limit' THEN claims ELSE 0 END) AS past_usage_limit,
    sum(CASE WHEN standing = 'outside sales record' THEN claims ELSE 0 END) AS outside_sales_record,
    sum(CASE WHEN standing = 'outside claims record' THEN claims ELSE 0 END) AS outside_claims_record
FROM claim_cells
GROUP BY product;

-- name: claims_of_products
SELECT product, sum(quantity) FROM store.dated_claims
WHERE taken_as IS NULL AND report_month <= month_date($as_of) AND product IN (SELECT unnest($products::VARCHAR[]))
GROUP BY product;
