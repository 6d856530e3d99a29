-- The claims that are not ordinary, and the campaigns' reserves.

-- name: claims_by_month
-- needs: store.lines WHERE taken_as IS NOT NULL
-- Summed as DECIMAL, since a sum of DOUBLEs depends on the order of its rows.
SELECT
    product, taken_as AS claim_type, campaign, month_number(report_month) AS month,
    sum(quantity)::BIGINT AS claims,
    coalesce(sum(quantity) FILTER (WHERE cost IS NULL), 0)::BIGINT AS uncosted,
    coalesce(sum(cost::DECIMAL(38, 6)), 0)::DOUBLE AS cost
FROM store.dated_claims
WHERE taken_as IS NOT NULL AND report_month <= month_date($as_of)
GROUP BY ALL
ORDER BY ALL;

-- name: positions
SELECT product, claim_type, campaign, closing, recorded_cost, uncosted_claims, full_claim_cost
FROM store.other_claims
WHERE close_id = $close_id AND (claims > 0 OR closing > 0 OR campaign IN (
    SELECT campaign FROM store.campaigns WHERE close_id = $close_id
));

-- name: product_names
SELECT key, name FROM store.names WHERE subject = 'product' AND name IN (SELECT product FROM products);

-- name: costs_of_burst
-- With $mode NULL, of all modes.
SELECT cost / quantity AS cost, quantity
FROM store.known_claims
WHERE close_id = $close_id AND product = $product AND standing = 'counted' AND cost > 0
    AND failure_mode = coalesce($mode, failure_mode) AND claim_month BETWEEN month_date($first) AND month_date($last);

-- name: kinds_taken
SELECT DISTINCT coalesce(claim_type, ''), failure_mode FROM store.dated_claims
WHERE campaign = $campaign AND report_month BETWEEN month_date($first) AND month_date($last);

-- name: share_before
-- That of $modes in the ordinary claims before the month $first.
SELECT
    sum(cost) FILTER (WHERE failure_mode IN $modes) / nullif(sum(cost), 0) AS cost,
    sum(quantity) FILTER (WHERE failure_mode IN $modes) / sum(quantity) AS number
FROM store.known_claims
WHERE close_id = $close_id AND product = $product AND standing = 'counted' AND claim_month < month_date($first);

-- name: products_with_claims
SELECT DISTINCT product FROM store.dated_claims ORDER BY product;
