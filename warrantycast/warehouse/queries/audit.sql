-- name: save_files
INSERT INTO store.close_files
SELECT $close_id, name, kinds, state = 'in inbox', rows_read, sha256 FROM store.files WHERE state <> 'gone';

-- name: save_rates
INSERT INTO store.close_rates SELECT $close_id, month, currency, rate FROM store.exchange_rates WHERE month <= month_date($as_of);

-- name: data_digest
-- Of all that a close of $as_of reads, at the exchange rates of the close $rates_of.
-- A digest that changes for nothing costs a second fit, and no more.
WITH sold AS (SELECT product FROM store.units WHERE kind <> 'sales_plan' AND month <= month_date($as_of)),
claim_cells AS (
    SELECT
        product, sale_month, claim_month, report_month, production_month, failure_mode, usage, found_months,
        sum(quantity), sum(quantity) FILTER (WHERE cost IS NULL),
        round(sum((cost + coalesce(difference, 0) * share_of_line)::DECIMAL(38, 6)), 2)
    FROM store.dated_claims LEFT JOIN (FROM store.exchange_differences WHERE rates_of = $rates_of) USING (line_id)
    WHERE taken_as IS NULL AND report_month <= month_date($as_of)
    GROUP BY ALL
),
unit_cells AS (
    SELECT
        kind::VARCHAR, name, month_number(day), warranty_months,
        CASE WHEN kind = 'retirements' THEN month_number(coalesce(found_sale_date, sale_date)) END,
        sum(quantity)
    FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
    WHERE kind IN ('sales', 'production', 'retirements') AND outcome = 'taken' AND day <= last_day(month_date($as_of))
    GROUP BY ALL
),
terms AS (
    SELECT DISTINCT name, entries.* EXCLUDE (product, line_id, file_id, source_row)
    FROM store.entries JOIN store.spelled ON subject = 'product' AND spelling = product
    WHERE name IN (FROM sold) AND NOT superseded
        AND coalesce(warranty_from, test_date, DATE '0001-01-01') <= last_day(month_date($as_of))
)
SELECT sum(digest)::VARCHAR FROM (
    SELECT hash(claim_cells) FROM claim_cells
    UNION ALL SELECT hash(unit_cells) FROM unit_cells
    UNION ALL SELECT hash(terms) FROM terms
) AS every_row (digest);

-- name: baseline
SELECT settings, data FROM store.baselines WHERE close_id = $close_id AND model = $model;

-- name: bases
SELECT * EXCLUDE (close_id, model) FROM store.bases WHERE close_id = $close_id AND model = $model;

-- name: method
SELECT model, settings FROM store.close_methods WHERE close_id = $close_id;

-- name: run_of_close
SELECT run_id FROM store.closes WHERE close_id = $close_id;

-- name: last_closes
SELECT close_id, month_number(as_of) AS as_of FROM store.latest_closes ORDER BY as_of DESC LIMIT $count;

-- name: cost_settings
SELECT inflation, discount_rate, claim_costs FROM store.cost_assumptions WHERE close_id = $close_id;

-- name: product_terms
-- The length is the first lot's, as only a file can say that later lots have another.
SELECT product, first_lot.warranty_months, family, unit_cost, policy, free_months, predecessor
FROM (
    SELECT product, arg_min(warranty_months, month) AS warranty_months
    FROM store.lots WHERE close_id = $close_id GROUP BY product
) AS first_lot
LEFT JOIN store.products USING (product);

-- name: products
SELECT product FROM store.product_summaries WHERE close_id = $close_id;
