-- name: reserves
SELECT product, claims, ibnr_claims, cost FROM store.reserves WHERE close_id = $close_id AND product IS NOT NULL;

-- name: weibulls
SELECT product, coalesce(shape, 1) AS shape, coalesce(scale, 1 / rate) AS scale, repeats
FROM store.life_fits
WHERE close_id = $close_id AND ((distribution = 'weibull' AND shape > 0 AND scale > 0) OR rate > 0)
QUALIFY row_number() OVER (PARTITION BY product ORDER BY distribution <> 'weibull') = 1;

-- name: previous
-- With what that close expected of the months since, through $as_of, and what a new release did to it at the close $this.
SELECT product, reserve.claims, ibnr_claims, cost, expected_on_sold, expected, units_sold, claims_so_far, mean_warranty,
    (SELECT model FROM store.close_methods WHERE close_id = $this)
        IS DISTINCT FROM (SELECT model FROM store.close_methods WHERE close_id = $close_id) AS by_another_release,
    release_effect
FROM store.reserves AS reserve
JOIN (
    SELECT product,
        coalesce(sum(claims ORDER BY month) FILTER (WHERE scope = 'sold'), 0) AS expected_on_sold,
        coalesce(sum(claims ORDER BY month) FILTER (WHERE scope = 'total'), 0) AS expected
    FROM store.forecasts
    WHERE close_id = $close_id AND month <= month_date($as_of)
    GROUP BY product
) USING (product)
LEFT JOIN store.cross_checks USING (close_id, product)
LEFT JOIN (
    SELECT product, amount::DOUBLE AS release_effect FROM store.reserve_changes WHERE close_id = $this AND cause = 'model release'
) USING (product)
WHERE close_id = $close_id;
