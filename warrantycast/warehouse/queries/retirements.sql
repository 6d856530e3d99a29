-- name: by_cell
-- needs: (SELECT 1 FROM store.lines WHERE kind = 'retirements' UNION ALL SELECT 1 FROM store.products WHERE NOT repeat_claims)
WITH leavers AS (
    SELECT product, sale_month, retired_month AS month, quantity FROM retirements
    WHERE NOT left_by_claim AND retired_month <= month_date($through)
    UNION ALL
    SELECT product, sale_month, claim_month, quantity FROM store.dated_claims
    WHERE $with_failures AND taken_as IS NULL AND report_month <= month_date($through)
        AND product IN (SELECT product FROM products WHERE NOT repeat_claims)
),
cells AS (
    SELECT product, coalesce(month_number(sale_month), -1) AS lot, month_number(month) AS month, sum(quantity) AS units
    FROM leavers
    GROUP BY ALL
)
SELECT
    product,
    list(lot ORDER BY lot, month) AS lot,
    list(month ORDER BY lot, month) AS month,
    list(units ORDER BY lot, month) AS units
FROM cells
GROUP BY product;

-- name: totals
-- needs: store.lines WHERE kind = 'retirements'
SELECT
    product,
    sum(CASE WHEN left_by_claim THEN 0 ELSE quantity END) AS units,
    sum(CASE WHEN left_by_claim THEN quantity ELSE 0 END) AS left_by_claim
FROM retirements
WHERE retired_month <= month_date($as_of)
GROUP BY product;
