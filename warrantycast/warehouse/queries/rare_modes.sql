-- name: common
-- From the close's claim_cells. Summed as DECIMAL, so that the order of the rows cannot break a tie.
WITH modes AS (
    SELECT product, failure_mode, sum(claims) AS claims, greatest(sum(cost::DECIMAL(38, 2)), 0) AS cost
    FROM claim_cells
    WHERE standing = 'counted' AND product IN (SELECT unnest($products::VARCHAR[]))
    GROUP BY ALL
),
shares AS (
    SELECT product, failure_mode, claims,
        greatest(claims / sum(claims) OVER own, cost / nullif(sum(cost) OVER own, 0)) AS share
    FROM modes WINDOW own AS (PARTITION BY product)
)
SELECT product, list(failure_mode ORDER BY share DESC, failure_mode)[:$most]
FROM shares
WHERE share >= $least_share AND claims >= 3
GROUP BY product;
