-- One query for each sheet of the workbook of the month $as_of. Column names are the sheet's headers.

-- name: reserve
SELECT
    coalesce(product, 'All products') AS "Product",
    cost AS "Reserve",
    cost_p05 AS "Reserve, low",
    cost_p95 AS "Reserve, high",
    ibnr_cost AS "Cost incurred but not reported",
    future_cost AS "Cost of future failures",
    cost_within_12_months AS "Cost within 12 months",
    cost_later AS "Cost later",
    claims AS "Claims to come",
    claims_p05 AS "Claims, low",
    claims_p95 AS "Claims, high"
FROM (FROM reserve UNION ALL BY NAME FROM portfolio_reserve) AS reserves
WHERE as_of = month_date($as_of)
ORDER BY reserves.product NULLS LAST;

-- name: rollforward
SELECT
    coalesce(product, 'All products') AS "Product",
    sum(opening) AS "Opening",
    sum(new_sales) AS "New sales",
    -sum(paid) AS "Paid",
    sum(unwinding) AS "Unwinding of discount",
    sum(re_estimate) AS "Re-estimate",
    sum(closing) AS "Closing"
FROM reserve_rollforward AS moves
WHERE as_of = month_date($as_of)
GROUP BY ROLLUP (product)
ORDER BY moves.product NULLS LAST;

-- name: campaigns
SELECT
    campaign AS "Campaign",
    product AS "Product",
    from_month AS "Month decided",
    units AS "Called in",
    units_done AS "Done",
    claims AS "Claims to come",
    take_up AS "Rate of take-up, final",
    unit_cost AS "Cost of one",
    cost AS "Reserve",
    cost_p05 AS "Reserve, low",
    cost_p95 AS "Reserve, high",
    cost_within_12_months AS "Cost within 12 months",
    opening AS "Opening",
    decided AS "Decided",
    -paid AS "Paid",
    unwinding AS "Unwinding of discount",
    re_estimate AS "Re-estimate",
    closing AS "Closing"
FROM campaigns
WHERE as_of = month_date($as_of)
ORDER BY campaign;

-- name: cost_paid
SELECT
    product AS "Product",
    claim_type AS "Type",
    campaign AS "Campaign",
    paid AS "Paid",
    paid_estimated AS "Of which estimated",
    cost_to_date AS "Cost so far",
    claims_to_date AS "Claims so far"
FROM cost_paid
WHERE as_of = month_date($as_of)
ORDER BY product, claim_type <> 'ordinary', claim_type, campaign;

-- name: forecast
SELECT
    coalesce(product, 'All products') AS "Product",
    CASE scope WHEN 'sold' THEN 'Already sold' ELSE 'With future sales' END AS "Units",
    month AS "Month of report",
    claims AS "Claims",
    claims_p05 AS "Claims, low",
    claims_p95 AS "Claims, high",
    cost AS "Cost",
    cost_p05 AS "Cost, low",
    cost_p95 AS "Cost, high"
FROM (FROM claim_forecast UNION ALL BY NAME FROM portfolio_forecast) AS forecasts
WHERE as_of = month_date($as_of)
ORDER BY forecasts.product NULLS FIRST, scope DESC, month;

-- name: alerts
SELECT
    product AS "Product",
    failure_mode AS "Failure mode",
    direction AS "Direction",
    status AS "Status",
    first_as_of AS "Raised",
    sentence AS "What happened",
    observed AS "Claims observed",
    expected AS "Claims expected",
    rate_ratio AS "Rate ratio",
    rate_ratio_p05 AS "Rate ratio, low",
    rate_ratio_p95 AS "Rate ratio, high",
    extra_claims AS "Claims to come, extra",
    extra_cost AS "Cost to come, extra",
    note AS "Note",
    alert_id AS "Alert"
FROM alert_history
WHERE as_of = month_date($as_of)
ORDER BY rank;

-- name: changes
SELECT coalesce(product, 'All products') AS "Product", cause AS "Cause", sum(amount) AS "Amount"
FROM reserve_changes AS changes
WHERE as_of = month_date($as_of)
GROUP BY cause, ROLLUP (product)
QUALIFY bool_or(cause NOT IN ('first estimate', 'not split')) OVER ()
ORDER BY changes.product NULLS LAST, cause;

-- name: runoff
SELECT
    coalesce(product, 'All products') AS "Product",
    reserved_at AS "Month closed",
    sum(reserved) AS "Reserved then",
    sum(paid_since) AS "Paid since",
    sum(still_reserved) AS "Still reserved",
    sum(difference) AS "Difference",
    sum(unwinding) AS "Of which unwinding"
FROM runoff
WHERE as_of = month_date($as_of)
GROUP BY reserved_at, ROLLUP (product)
ORDER BY runoff.product NULLS FIRST, reserved_at;

-- name: lots
SELECT * EXCLUDE (as_of), units * (ibnr_per_unit + future_per_unit) AS claims
FROM reserve_by_lot
WHERE as_of = month_date($as_of)
ORDER BY product, cover <> 'standard', cover, lot;

-- name: inputs
SELECT "Input", "Holds", "Rows", "SHA-256"
FROM (
    SELECT as_of, 1, source_file, kinds, rows_read, sha256 FROM close_files
    UNION ALL
    SELECT as_of, 2, 'warrantycast ' || package_version, 'the model', NULL, model
    FROM close_settings JOIN closes USING (as_of)
    WHERE is_latest
) AS inputs (as_of, place, "Input", "Holds", "Rows", "SHA-256")
WHERE as_of = month_date($as_of)
ORDER BY place, "Input";

-- name: settings
SELECT settings FROM close_settings WHERE as_of = month_date($as_of);
