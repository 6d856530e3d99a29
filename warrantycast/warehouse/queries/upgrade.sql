-- name: last_rules
SELECT rules FROM store.deliveries ORDER BY run_id DESC LIMIT 1;

-- name: totals
-- `failed`, `sold` and `units_sold` are sums of month numbers, which move when rows change their month.
WITH claimed AS (
    SELECT
        file_id,
        sum(quantity) AS claims,
        sum(quantity) FILTER (WHERE sale_date IS NOT NULL) AS traced,
        sum(cost) AS cost,
        sum(quantity * month_number(day)) AS failed,
        sum(quantity * month_number(sale_date)) AS sold
    FROM store.claim_lines
    GROUP BY file_id
),
others AS (
    SELECT
        file_id,
        sum(quantity) FILTER (WHERE outcome = 'taken' AND kind = 'sales') AS units,
        sum(quantity * month_number(day)) FILTER (WHERE outcome = 'taken' AND kind = 'sales') AS units_sold,
        sum(quantity) FILTER (WHERE outcome = 'taken' AND kind = 'retirements') AS retirements,
        count(*) FILTER (WHERE outcome = 'superseded') AS superseded
    FROM store.lines
    GROUP BY file_id
)
SELECT
    file_id, failed, sold, units_sold,
    coalesce(superseded, 0) AS superseded,
    coalesce(units, 0) AS units,
    coalesce(claims, 0) AS claims,
    coalesce(traced, 0) AS "traced claims",
    coalesce(cost, 0) AS cost,
    coalesce(retirements, 0) AS retirements
FROM store.files LEFT JOIN claimed USING (file_id) LEFT JOIN others USING (file_id)
WHERE state <> 'gone';
