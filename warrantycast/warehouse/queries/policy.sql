-- What `warrantycast policy` takes from a close.

-- name: standard_curve
WITH covered AS (SELECT failure_mode FROM store.cover_modes WHERE close_id = $close_id AND product = $product)
SELECT sum(probability ORDER BY failure_mode) AS probability, bool_and(extrapolated) AS extrapolated
FROM store.failure_curves
WHERE close_id = $close_id AND product = $product AND method = 'model'
    AND (failure_mode = 'all') = NOT EXISTS (FROM covered) AND failure_mode NOT IN (FROM covered)
GROUP BY age
ORDER BY age;

-- name: repeats
SELECT NOT EXISTS (FROM store.products WHERE product = $product AND NOT repeat_claims);

-- name: latest_lengths
-- No rows where all units of each lot have one length.
SELECT warranty_months AS months, units / sum(units) OVER () AS shares
FROM (
    FROM store.lot_lengths WHERE close_id = $close_id AND product = $product QUALIFY month = max(month) OVER ()
)
ORDER BY months;

-- name: further_covers
SELECT cover, accrual_rate FROM store.cover_reserves
WHERE close_id = $close_id AND product = $product AND cover <> $standard
ORDER BY cover;

-- name: cost_of_a_claim
-- In full, for the newest lot, which has its whole warranty ahead.
SELECT arg_max(cost_per_claim, lot) FROM store.lot_reserves WHERE close_id = $close_id AND product = $product AND cover = $cover;
