-- name: latest_close
SELECT close_id, month_number(as_of) AS as_of FROM store.latest_closes ORDER BY as_of DESC LIMIT 1;

-- name: products
SELECT DISTINCT product AS name FROM store.lots WHERE close_id = $close_id ORDER BY ALL;

-- name: modes
SELECT DISTINCT failure_mode AS name FROM store.dated_claims ORDER BY ALL;

-- name: values
SELECT DISTINCT value AS name
FROM store.attribute_values SEMI JOIN (FROM store.unit_lines WHERE kind = 'sales') USING (line_id)
WHERE attribute = $attribute
ORDER BY ALL;

-- name: units
-- Those of one side, by lot and age. A unit's first and last months under warranty count as half each.
WITH sold AS (
    SELECT product, month, sum(units) AS units
    FROM store.unit_lines
    WHERE kind = 'sales'
        AND line_id IN (SELECT line_id FROM store.attribute_values WHERE attribute = $attribute AND value = $value)
    GROUP BY ALL
    UNION ALL
    SELECT product, month, sum(units) FROM store.unit_lines
    WHERE kind = 'sales' AND month_number(production_month) BETWEEN $made_from AND $made_to AND $attribute IS NULL
    GROUP BY ALL
    UNION ALL
    SELECT product, month, units FROM store.lots
    WHERE close_id = $close_id AND $attribute IS NULL AND $made_from IS NULL
),
cells AS (
    SELECT
        product, month_number(sold.month) AS lot, date_diff('month', sold.month, seen.month) AS age, sold.units,
        CASE WHEN own.shortest_months < own.longest_months THEN own.shortest_months - 0.5 ELSE own.warranty_months END AS months
    FROM sold
    JOIN (FROM store.lots WHERE close_id = $close_id) AS own USING (product, month)
    JOIN (FROM store.lots WHERE close_id = $close_id AND observed) AS seen USING (product)
)
SELECT product, lot, age, units::DOUBLE AS units, (units * CASE WHEN age IN (0, months) THEN 0.5 ELSE 1 END)::DOUBLE AS exposure
FROM cells
WHERE units > 0 AND age BETWEEN 0 AND months AND product = coalesce($product, product) AND lot BETWEEN $sold_from AND $sold_to;

-- name: claims
-- All within the side's products and lots. `is_own` is NULL where the claim does not say whose it is.
SELECT
    product,
    month_number(sale_month) AS lot,
    date_diff('month', sale_month, claim_month) AS age,
    greatest(date_diff('month', claim_month, report_month), 0) AS delay,
    CASE
        WHEN sale_month IS NULL THEN NULL
        WHEN $attribute IS NOT NULL THEN own.value = $value
        WHEN $made_from IS NOT NULL THEN month_number(production_month) BETWEEN $made_from AND $made_to
        ELSE true
    END AS is_own,
    sum(quantity)::DOUBLE AS claims
FROM store.known_claims
LEFT JOIN (SELECT line_id, value FROM store.attribute_values WHERE attribute = $attribute) AS own USING (line_id)
WHERE close_id = $close_id AND standing = 'counted' AND product = coalesce($product, product)
    AND failure_mode = coalesce($mode, failure_mode)
    AND coalesce(month_number(sale_month) BETWEEN $sold_from AND $sold_to, true)
GROUP BY ALL;

-- name: thinned
-- The products whose units can leave the warranty before its end, other than by a claim.
SELECT product FROM retirements WHERE retired_month <= month_date($as_of) AND NOT left_by_claim
UNION SELECT product FROM store.products WHERE usage_limit IS NOT NULL
ORDER BY ALL;
