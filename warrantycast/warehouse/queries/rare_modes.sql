-- name: rare
-- Summed as DECIMAL, so that the order of the rows can neither break a tie nor move a code to another pool.
WITH codes AS (
    SELECT product, failure_mode, sum(claims) AS claims, sum(claims_with_cost) AS claims_with_cost,
        sum(cost::DECIMAL(38, 4)) AS cost
    FROM store.claims_by_month
    WHERE close_id = $close_id AND product IN (SELECT unnest($products::VARCHAR[]))
    GROUP BY ALL
),
shares AS (
    SELECT *, greatest(claims / sum(claims) OVER own, cost / nullif(sum(greatest(cost, 0)) OVER own, 0)) AS share
    FROM codes WINDOW own AS (PARTITION BY product)
)
SELECT product, failure_mode, cost / nullif(claims_with_cost, 0) AS mean_cost
FROM shares
QUALIFY share < $least_share OR claims < 3
    OR row_number() OVER (PARTITION BY product ORDER BY claims < 3, share DESC, failure_mode) > $most
ORDER BY product, failure_mode;
