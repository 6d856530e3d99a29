-- With $rates_of, claims in other currencies are converted at the rates that this close had.

-- name: by_mode
-- At the as-of month's prices. Summed as DECIMAL, since a sum of DOUBLEs depends on the order of its rows.
-- Split by lot and age only for the products whose policy makes age matter.
SELECT
    product,
    failure_mode,
    CASE WHEN by_age THEN month_number(sale_month) END AS lot,
    CASE WHEN by_age THEN month_number(claim_month) - month_number(sale_month) END AS age,
    count(updated) AS lines,
    coalesce(sum(quantity) FILTER (WHERE updated IS NOT NULL), 0)::BIGINT AS claims,
    coalesce(sum(updated::DECIMAL(38, 6)), 0)::DOUBLE AS total,
    coalesce(sum((updated * updated / quantity)::DECIMAL(38, 6)), 0)::DOUBLE AS squares,
    coalesce(sum(quantity) FILTER (WHERE updated IS NULL), 0)::BIGINT AS uncosted,
    -- The fields of AgeSums. Whatever lacks an age or a cost is NULL in each.
    [
        sum(known * quantity), sum(known * quantity * months), sum(known * quantity * months * months),
        sum(known * updated), sum(known * updated * updated / quantity), sum(months * updated),
        sum(known * quantity * quantity)
    ] AS age_sums
FROM (
    SELECT
        *,
        date_diff('month', sale_month, claim_month) AS months,
        CASE WHEN sale_month IS NOT NULL AND cost IS NOT NULL THEN 1::DOUBLE END AS known,
        (cost + coalesce(difference, 0) * share_of_line) * pow(1 + $inflation::DOUBLE, ($as_of - month_number(report_month)) / 12) AS updated,
        product IN (SELECT unnest($by_age::VARCHAR[])) AS by_age
    FROM close_claims LEFT JOIN (FROM store.exchange_differences WHERE rates_of = $rates_of) USING (line_id)
    WHERE standing = 'counted'
)
GROUP BY 1, 2, 3, 4
ORDER BY 1, 2, 3, 4;

-- name: reported
-- Every ordinary claim, counted or not, as recorded. Split by lot and age only for the products whose policy makes age matter.
SELECT
    product,
    greatest(month_number(report_month), first_close) AS report_month,
    CASE
        WHEN by_age OR sale_month IS NULL THEN month_number(sale_month)
        ELSE greatest(month_number(sale_month), first_close)
    END AS sale_month,
    CASE WHEN sale_month IS NULL THEN month_number(claim_month) END AS claim_month,
    CASE WHEN by_age THEN month_number(claim_month) - month_number(sale_month) END AS age,
    CASE WHEN by_age THEN covered_months END AS warranty,
    coalesce(sum(cost::DECIMAL(38, 6)), 0)::DOUBLE AS cost,
    coalesce(sum(quantity) FILTER (WHERE cost IS NULL), 0)::DOUBLE AS uncosted
FROM (
    SELECT
        * REPLACE (cost + coalesce(difference, 0) * share_of_line AS cost),
        product IN (SELECT unnest($by_age::VARCHAR[])) AS by_age,
        (SELECT least(month_number(min(as_of)), $previous_as_of) FROM store.closes) AS first_close
    FROM close_claims LEFT JOIN (FROM store.exchange_differences WHERE rates_of = $rates_of) USING (line_id)
    WHERE is_ordinary
)
GROUP BY 1, 2, 3, 4, 5, 6
ORDER BY 1, 2, 3, 4, 5, 6;

-- name: had_other_rates
SELECT EXISTS (FROM store.past_rates WHERE rates_of = $close_id AND month <= month_date($as_of));

-- name: products_sold
SELECT product FROM sales WHERE month <= month_date($as_of) AND units > 0
UNION
SELECT product FROM store.units WHERE kind = 'production' AND month <= month_date($as_of) AND units > 0
ORDER BY product;

-- name: positions
SELECT product, closing, recorded_cost, uncosted_claims, full_claim_cost
FROM store.rollforwards
WHERE close_id = $close_id;

-- name: discount_rate
SELECT discount_rate FROM store.cost_assumptions WHERE close_id = $close_id;

-- name: latest_terms
-- Of each product at the latest close.
SELECT product, close_id, strftime(as_of, '%Y-%m') AS as_of, currency, warranty_months, full_claim_cost
FROM store.policy_comparisons
JOIN store.rollforwards USING (close_id, product)
JOIN store.latest_closes USING (close_id)
WHERE is_current AND as_of = (SELECT max(as_of) FROM store.closes)
ORDER BY product;
