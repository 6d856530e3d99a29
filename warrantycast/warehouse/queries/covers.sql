-- name: stated
-- needs: store.entries
SELECT
    spelled.name AS product, cover, failure_modes, warranty_months, usage_limit, unit_cost,
    month_number(warranty_from) AS warranty_from, first_run_id, files.name || ', row ' || source_row AS place
FROM store.entries
JOIN store.spelled ON subject = 'product' AND spelling = product
JOIN store.files USING (file_id)
WHERE kind = 'products' AND cover IS NOT NULL AND failure_modes IS NOT NULL
ORDER BY first_run_id, file_id, source_row;

-- name: failure_modes
SELECT spelling, name FROM store.spelled WHERE subject = 'failure_mode';

-- name: forget_modes
DELETE FROM store.cover_modes WHERE close_id = $close_id;

-- name: forget_lots
DELETE FROM store.cover_lots WHERE close_id = $close_id;

-- name: modes_claimed
SELECT product, list(DISTINCT failure_mode ORDER BY failure_mode) FROM claim_cells GROUP BY product;

-- name: past_warranty
-- needs: claim_cells WHERE standing = 'past warranty'
-- For the products with any such claims: each failure mode's claims well past its warranty, and those counted.
WITH cells AS (
    SELECT
        product, failure_mode, quantity AS claims, standing, date_diff('month', sale_month, claim_month) AS age,
        standing = 'past warranty' AND age > covered_months + $grace_months AS is_late
    FROM close_claims
    ANTI JOIN (FROM store.cover_modes WHERE close_id = $close_id) USING (product, failure_mode)
    WHERE sale_month IS NOT NULL
)
SELECT
    product,
    failure_mode,
    coalesce(sum(claims) FILTER (WHERE standing = 'counted'), 0) AS counted,
    coalesce(sum(claims) FILTER (WHERE standing = 'past warranty'), 0) AS past,
    coalesce(sum(claims) FILTER (WHERE is_late), 0) AS late,
    max(age) AS oldest_age
FROM cells
GROUP BY product, failure_mode
QUALIFY sum(late) OVER (PARTITION BY product) > 0
ORDER BY product, failure_mode;

-- name: reserves
SELECT product, cover, claims, ibnr_claims, cost, cost_per_claim FROM store.cover_reserves WHERE close_id = $close_id;
