-- name: codes
-- Summed as DECIMAL, so that the order of the rows can neither break a tie nor move a code to another pool.
SELECT product, failure_mode, sum(claims), sum(claims_with_cost), coalesce(sum(cost::DECIMAL(38, 4)), 0)::DOUBLE
FROM store.claims_by_month
WHERE close_id = $close_id AND product IN (SELECT unnest($products::VARCHAR[]))
GROUP BY ALL
ORDER BY product, failure_mode;
