-- What is booked beside the model's reserve.

-- name: product_names
SELECT key, name FROM store.names WHERE subject = 'product';

-- name: adjustments
-- Those that the month held, or else all that were in its settings.
SELECT product, amount, reason, author, month_number(from_month), month_number(through_month)
FROM store.adjustments JOIN store.latest_closes USING (close_id)
WHERE as_of = month_date($as_of) AND CASE WHEN $held THEN closing <> 0 ELSE is_in_settings END;

-- name: has_other_entries
-- Than the month's revision before.
WITH last AS (SELECT max(close_id) AS close_id FROM store.closes WHERE as_of = month_date($as_of) AND close_id < $close_id)
SELECT count(*) > 0 FROM (
    SELECT place, memo FROM store.journal_entries
    WHERE close_id = $close_id OR close_id = (FROM last)
    GROUP BY ALL
    HAVING sum(CASE WHEN close_id = $close_id THEN amount ELSE -amount END) <> 0
);

-- name: is_closed_again_unposted
SELECT revision > 1 AND as_of > unposted_after FROM store.closes JOIN store.book_settings USING (run_id) WHERE close_id = $close_id;

-- name: negative_totals
SELECT product, total FROM liability WHERE as_of = month_date($as_of) AND total < 0 AND adjustments < 0 ORDER BY product;

-- name: positions
-- Of each line of the cost paid, as the roll-forwards have them. The share paid is the maker's, on average.
SELECT
    product, claim_type, campaign, closing AS reserve, recorded_cost, paid, paid_estimated,
    coalesce(full_claim_cost, 0) AS full_claim_cost, coalesce(share_paid, 1) AS share_paid
FROM (
    SELECT rollforwards.*, 'ordinary' AS claim_type, cost / nullif(full_claim_cost, 0) AS share_paid
    FROM store.rollforwards JOIN store.costs_per_claim USING (close_id, product)
    WHERE failure_mode = 'all' AND cost IS NOT NULL
    UNION ALL BY NAME FROM store.other_claims
)
WHERE close_id = $close_id;

-- name: knows_payments
SELECT EXISTS (FROM store.claim_amounts WHERE is_unpaid OR paid_date IS NOT NULL);

-- name: unpaid_balances
SELECT
    product, claim_type, campaign,
    closing, recorded_cost, unpaid_cost, unpaid_uncosted, undated_cost, exchange_on_paid, exchange_on_unpaid
FROM store.payments
WHERE close_id = $close_id;

-- name: claims_by_payment
-- Split by age only for the products whose policy makes age matter, and by currency and month only where a rate is missing.
-- A line is worth what it was at the rate of the month that paid it or, while unpaid, of the month closed. Payments before
-- the first close are never booked, so they need no rate.
WITH claims AS (
    SELECT
        *,
        coalesce(quantity / nullif(sum(quantity) OVER (PARTITION BY line_id), 0), 1) AS part,
        taken_as IS NULL AND product IN (SELECT unnest($by_age::VARCHAR[])) AS by_age
    FROM store.placed_claims
    WHERE close_id = $close_id
),
lines AS (
    SELECT
        product, taken_as, claims.campaign, by_age, sale_month, claim_month, covered_months,
        report_month <= month_date($previous_as_of) AS is_earlier,
        report_month < month_date($old_before) AS is_old,
        CASE
            WHEN line.is_unpaid OR line.paid_date > last_day(as_of) THEN 'unpaid'
            WHEN line.paid_date IS NULL THEN 'undated'
            WHEN line.paid_date > last_day(month_date($previous_as_of)) THEN 'dated'
            ELSE 'dated earlier'
        END AS payment,
        CASE WHEN payment = 'unpaid' THEN as_of ELSE date_trunc('month', line.paid_date)::DATE END AS rate_month,
        CASE WHEN line.amount <> 0 AND rate_month >= (SELECT min(as_of) FROM store.closes) THEN line.currency END AS currency,
        line.amount, line.original_amount, line.rate AS first_rate, part,
        CASE WHEN cost IS NULL THEN quantity / count(*) OVER (PARTITION BY line_id, report_month) END AS uncosted
    FROM claims JOIN store.claim_amounts AS line USING (line_id)
    WHERE report_month <= as_of
)
SELECT
    product,
    coalesce(taken_as, 'ordinary') AS claim_type,
    campaign,
    payment,
    is_earlier,
    is_old,
    CASE WHEN by_age THEN month_number(sale_month) END AS sale_month,
    CASE WHEN by_age THEN month_number(claim_month) - month_number(sale_month) END AS age,
    CASE WHEN by_age THEN covered_months END AS warranty,
    CASE WHEN rate IS NULL THEN lines.currency END AS currency_without_rate,
    CASE WHEN rate IS NULL AND lines.currency IS NOT NULL THEN month_number(rate_month) END AS month_without_rate,
    coalesce(sum((part * amount)::DECIMAL(38, 6)), 0)::DOUBLE AS cost,
    coalesce(sum(
        (part * (round((original_amount * rate)::DECIMAL(30, 8), 2) - amount))::DECIMAL(38, 6)
    ) FILTER (WHERE rate <> first_rate), 0)::DOUBLE AS exchange,
    coalesce(sum(uncosted::DECIMAL(38, 9)), 0)::DOUBLE AS uncosted
FROM lines LEFT JOIN store.exchange_rates AS rates ON rates.currency = lines.currency AND rates.month = rate_month
GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
ORDER BY ALL;

-- name: reversed_payments
-- What was paid and paid back since the previous close, on claims that credits have since taken back whole.
WITH lines AS (
    SELECT
        line.*, CASE WHEN line.quantity < 0 THEN -abs(line.cost) ELSE line.cost END AS original_amount
    FROM store.lines AS line LEFT JOIN store.lines AS claim ON claim.line_id = line.merged_into
    WHERE coalesce(claim.outcome, line.outcome) = 'reversed' AND line.cost <> 0
        AND line.paid_date > last_day(month_date($previous_as_of)) AND line.paid_date <= last_day(month_date($as_of))
)
SELECT
    spelled.name AS product,
    coalesce(taken_as, 'ordinary') AS claim_type,
    campaign,
    CASE WHEN rates.rate IS NULL THEN foreign_currency END AS currency_without_rate,
    month_number(paid_date) AS month_without_rate,
    sum(round((original_amount * coalesce(rates.rate, 1))::DECIMAL(30, 8), 2))::DOUBLE AS cost
FROM lines
JOIN store.spelled ON subject = 'product' AND spelling = product
LEFT JOIN store.exchange_rates AS rates ON rates.currency = foreign_currency AND rates.month = date_trunc('month', paid_date)
GROUP BY 1, 2, 3, 4, 5
ORDER BY ALL;

-- name: knows_recoveries
SELECT EXISTS (FROM store.recoveries);

-- name: recoveries
-- Those made by the month closed, by the months since their claim was reported, and the months that they took.
-- Those made before the first close are never booked.
WITH claims AS (
    SELECT line_id, product, taken_as, campaign, cover, min(report_month) AS report_month
    FROM store.dated_claims LEFT JOIN (FROM store.cover_modes WHERE close_id = $close_id) USING (product, failure_mode)
    GROUP BY ALL
)
SELECT
    product,
    coalesce(taken_as, 'ordinary') AS claim_type,
    campaign,
    coalesce(cover, 'standard') AS cover,
    $as_of - month_number(report_month) AS age,
    greatest(month_number(recovery_date) - month_number(report_month), 0) AS wait,
    greatest(report_month, recovery_date) >= (SELECT min(as_of) FROM store.closes) AS is_booked,
    sum(amount::DECIMAL(38, 6))::DOUBLE AS amount
FROM claims JOIN store.recoveries USING (line_id)
WHERE greatest(report_month, recovery_date) <= last_day(month_date($as_of))
GROUP BY 1, 2, 3, 4, 5, 6, 7
ORDER BY ALL;

-- name: undated_old_recoveries
-- In the files of recoveries that have come since the close $close_id.
SELECT name, sum(amount)::DECIMAL(18, 2) AS amount
FROM store.recoveries JOIN store.files USING (file_id)
WHERE recovery_date IS NULL AND file_id IN (SELECT file_id FROM store.recovery_lines)
    AND first_run_id > (SELECT run_id FROM store.closes WHERE close_id = $close_id)
    AND line_id IN (SELECT line_id FROM store.dated_claims WHERE report_month < (SELECT min(as_of) FROM store.closes))
GROUP BY name
ORDER BY name;

-- name: costs_by_age
SELECT
    product,
    coalesce(taken_as, 'ordinary') AS claim_type,
    campaign,
    coalesce(cover, 'standard') AS cover,
    $as_of - month_number(report_month) AS age,
    coalesce(sum(cost::DECIMAL(38, 6)), 0)::DOUBLE AS cost,
    coalesce(sum(quantity) FILTER (WHERE cost IS NULL), 0)::DOUBLE AS uncosted
FROM store.dated_claims LEFT JOIN (FROM store.cover_modes WHERE close_id = $close_id) USING (product, failure_mode)
WHERE report_month <= month_date($as_of)
GROUP BY 1, 2, 3, 4, 5
ORDER BY ALL;

-- name: cover_reserves
SELECT product, 'ordinary' AS claim_type, NULL AS campaign, cover, cost, coalesce(cost_per_claim, 0) AS cost_per_claim
FROM store.cover_reserves
WHERE close_id = $close_id AND cost IS NOT NULL
ORDER BY ALL;

-- name: recoverables
SELECT product, claim_type, campaign, on_reserve + on_reported AS recoverable, recovered_to_date
FROM store.recoverables
WHERE close_id = $close_id AND (on_reserve + on_reported <> 0 OR recovered_to_date <> 0);
