-- The claims and sales that the figures of a close leave out.

-- name: by_standing
WITH claims AS (
    SELECT * REPLACE (CASE WHEN report_month > as_of THEN 'later' ELSE standing END AS standing)
    FROM store.placed_claims
    WHERE close_id = (SELECT close_id FROM store.latest_closes WHERE as_of = month_date($as_of))
),
first_sales AS (SELECT product, min(month) AS first_sale FROM sales WHERE units > 0 GROUP BY product)
SELECT
    standing,
    sum(quantity) AS claims,
    sum(cost) AS cost,
    list(DISTINCT month_number(CASE standing
        WHEN 'later' THEN report_month WHEN 'outside sales record' THEN coalesce(sale_month, claim_month) ELSE claim_month
    END)) AS months,
    max(date_diff('month', sale_month, claim_month)) AS oldest_age,
    coalesce(sum(quantity) FILTER (WHERE months_past > $grace_months), 0) AS long_past,
    coalesce(sum(quantity) FILTER (WHERE coalesce(sale_month, claim_month) < first_sale), 0) AS before_sales,
    coalesce(sum(quantity) FILTER (WHERE report_month > month_date($this_month)), 0) AS in_future,
    coalesce(sum(quantity) FILTER (WHERE claim_month <= as_of), 0) AS failed_by_then
FROM claims LEFT JOIN first_sales USING (product)
GROUP BY standing;

-- name: last_month_of_sales
SELECT month_number(max(month)) FROM store.units WHERE kind IN ('sales', 'production');

-- name: claims_set_aside
-- The lines of one id are one claim, and of a claim and its reversal only the claim is counted.
WITH lines AS (
    SELECT
        *,
        CASE WHEN is_error THEN 'wrong' WHEN reason LIKE 'status %' THEN 'status' WHEN reason LIKE 'type %' THEN 'type'
            ELSE 'reversed' END AS why,
        CASE WHEN claim_id IS NULL THEN abs(coalesce(quantity_read, 1))
            ELSE 1 / count(*) OVER (PARTITION BY file_id, claim_id, why) END AS claims,
        CASE why WHEN 'status' THEN '"' || status || '"' ELSE reason END AS cause
    FROM store.set_aside
    WHERE kind = 'claims' AND (
        reason <> 'a claim and its reversal cancel out' OR (quantity_read >= 0 AND coalesce(cost_read, 0) >= 0)
    )
),
causes AS (SELECT why, cause, sum(claims) AS claims, sum(cost_read) AS cost FROM lines GROUP BY ALL)
SELECT why, round(sum(claims)) AS claims, sum(cost) AS cost, list(cause ORDER BY causes.claims DESC, cause) AS causes
FROM causes
GROUP BY why
ORDER BY why DESC;

-- name: sales_set_aside
SELECT sum(quantity) AS units, list(DISTINCT '"' || status || '"' ORDER BY '"' || status || '"') AS statuses
FROM store.lines
WHERE kind = 'sales' AND outcome = 'ignored status' AND quantity > 0
HAVING count(*) > 0;
