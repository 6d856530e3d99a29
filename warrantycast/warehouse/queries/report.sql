-- What the report of the month $as_of shows, for all products at once, from the views alone.

-- name: close
SELECT closes.* EXCLUDE (as_of, currency), closes.currency, cost_assumptions.* EXCLUDE (as_of, currency)
FROM closes LEFT JOIN cost_assumptions USING (as_of)
WHERE is_latest AND as_of = month_date($as_of);

-- name: months
SELECT month_number(as_of) AS as_of, title, remark, currency, reserve.* EXCLUDE (as_of), coalesce(alerts, 0) AS alerts
FROM closes
LEFT JOIN portfolio_reserve AS reserve USING (as_of)
LEFT JOIN (
    SELECT as_of, count(*) AS alerts FROM alert_history
    WHERE direction = 'degraded' AND status <> 'resolved'
    GROUP BY as_of
) USING (as_of)
WHERE is_latest
ORDER BY 1 DESC;

-- name: portfolio_reserves
SELECT * REPLACE (month_number(as_of) AS as_of) FROM portfolio_reserve
WHERE as_of <= month_date($as_of)
ORDER BY as_of;

-- name: portfolio_forecast
SELECT * EXCLUDE (as_of) REPLACE (month_number(month) AS month) FROM portfolio_forecast
WHERE as_of = month_date($as_of)
ORDER BY month;

-- name: portfolio_months
SELECT month_number(month) AS month, bool_or(observed) AS observed, bool_and(observed) AS wholly_observed,
    coalesce(sum(claims), 0) AS claims, sum(cost) AS cost
FROM lots
LEFT JOIN (
    SELECT product, month, sum(claims) AS claims, sum(cost) AS cost FROM claims_by_month
    WHERE as_of = month_date($as_of)
    GROUP BY ALL
) USING (product, month)
WHERE as_of = month_date($as_of)
GROUP BY month
ORDER BY 1;

-- name: portfolio_rollforward
SELECT sum(COLUMNS(* EXCLUDE (as_of, product))) FROM reserve_rollforward
WHERE as_of = month_date($as_of)
HAVING count(closing) > 0;

-- name: summary
SELECT * EXCLUDE (as_of) FROM product_summary WHERE as_of = month_date($as_of);

-- name: notes
-- Each finding of the data checks is a note too, and so is the list of products that the totals leave out.
-- The pages that show those in their own right leave the notes out.
SELECT notes.product, topic, severity, note,
    message IS NOT NULL OR (notes.product IS NULL AND topic = 'cost') AS is_shown_apart
FROM notes
LEFT JOIN (
    SELECT product, message, bool_or(missing_data) AS missing_data, max(month) AS month FROM data_checks
    WHERE as_of = month_date($as_of)
    GROUP BY ALL
) AS finding ON message = note AND finding.product IS NOT DISTINCT FROM notes.product
WHERE as_of = month_date($as_of)
ORDER BY severity <> 'warning', missing_data IS NOT true, month DESC NULLS FIRST, 1 NULLS FIRST, topic DESC, note;

-- name: reserve
SELECT * EXCLUDE (as_of) FROM reserve WHERE as_of = month_date($as_of);

-- name: covers
SELECT * EXCLUDE (as_of) FROM reserve_by_cover
WHERE as_of = month_date($as_of)
ORDER BY cover <> 'standard', warranty_months, cover;

-- name: lengths
SELECT product, warranty_months, sum(units) AS units, sum(units) / sum(sum(units)) OVER (PARTITION BY product) AS share
FROM lots_by_length
WHERE as_of = month_date($as_of)
GROUP BY product, warranty_months
ORDER BY warranty_months;

-- name: cross_check
SELECT * EXCLUDE (as_of) FROM reserve_cross_check WHERE as_of = month_date($as_of);

-- name: rollforwards
SELECT * EXCLUDE (as_of) FROM reserve_rollforward
WHERE as_of = month_date($as_of) AND closing IS NOT NULL
ORDER BY closing DESC, product;

-- name: campaigns
SELECT * EXCLUDE (as_of) REPLACE (month_number(from_month) AS from_month) FROM campaigns
WHERE as_of = month_date($as_of)
ORDER BY cost DESC, campaign;

-- name: paid_by_type
-- With a last row for all types together. Nothing where all claims are ordinary.
SELECT claim_type, campaign, sum(COLUMNS('paid|to_date')) FROM cost_paid
WHERE as_of = month_date($as_of)
GROUP BY GROUPING SETS ((claim_type, campaign), ())
QUALIFY bool_or(claim_type <> 'ordinary') OVER ()
ORDER BY claim_type <> 'ordinary' NULLS LAST, claim_type, campaign NULLS LAST;

-- name: unit_cost
SELECT unit.* EXCLUDE (as_of), claim.cost AS cost_per_claim, claim.source, plan.units AS next_units
FROM cost_per_unit AS unit
LEFT JOIN (FROM cost_per_claim WHERE failure_mode = 'all') AS claim USING (as_of, product)
LEFT JOIN (FROM sales_forecast WHERE month = month_date($as_of + 1)) AS plan USING (as_of, product)
WHERE as_of = month_date($as_of);

-- name: policies
SELECT * EXCLUDE (as_of) FROM policy_comparison
WHERE as_of = month_date($as_of) AND accrual_rate IS NOT NULL
ORDER BY list_position(['free', 'mixed', 'pro-rata'], policy);

-- name: lots
SELECT product, month_number(month) AS month, units, warranty_months, observed, observed AS wholly_observed,
    coalesce(claims, 0) AS claims, coalesce(share, 1) AS reported_share
FROM lots
LEFT JOIN (
    SELECT product, month, sum(claims) AS claims FROM claims_by_month WHERE as_of = month_date($as_of) GROUP BY ALL
) USING (product, month)
LEFT JOIN reported_share USING (as_of, product, month)
WHERE as_of = month_date($as_of)
ORDER BY 2;

-- name: nevada_chart
SELECT product, list(month_number(lot)) AS lots, list(age) AS ages, list(claims) AS claims FROM claims_by_age
WHERE as_of = month_date($as_of)
GROUP BY product;

-- name: forecast
SELECT product, scope, month_number(month) AS month, claims, claims_p05, claims_p95 FROM claim_forecast
WHERE as_of = month_date($as_of)
ORDER BY 3;

-- name: future_sales
SELECT product, source, sum(units) AS units FROM sales_forecast
WHERE as_of = month_date($as_of) AND month <= month_date($as_of + 12)
GROUP BY ALL;

-- name: curves
SELECT product, method, age, cumulative, cumulative_p05, cumulative_p95, extrapolated FROM failure_curve
WHERE as_of = month_date($as_of) AND failure_mode = 'all'
ORDER BY age;

-- name: classical_fits
SELECT * EXCLUDE (as_of, failure_mode) FROM classical_fits
WHERE as_of = month_date($as_of) AND failure_mode = 'all'
ORDER BY chosen DESC NULLS FIRST, method;

-- name: modes
-- A claim without a cost is valued at its mode's cost per claim.
SELECT
    product, failure_mode, codes_pooled, seen.claims, each.cost AS cost_per_claim,
    coalesce(seen.cost, 0) + (seen.claims - seen.claims_with_cost) * each.cost AS cost,
    seen.claims - seen.claims_with_cost AS claims_without_cost,
    demand.claims AS next_claims, claims_at_service_level
FROM (
    SELECT as_of, product, coalesce(pool, code.failure_mode) AS failure_mode,
        count(DISTINCT code.failure_mode) FILTER (pool IS NOT NULL) AS codes_pooled,
        sum(code.claims) AS claims, sum(code.claims_with_cost) AS claims_with_cost, sum(code.cost) AS cost
    FROM claims_by_month AS code
    LEFT JOIN rare_codes USING (as_of, product, failure_mode)
    WHERE as_of = month_date($as_of)
    GROUP BY ALL
) AS seen
LEFT JOIN cost_per_claim AS each USING (as_of, product, failure_mode)
LEFT JOIN (FROM service_demand WHERE month = month_date($as_of + 1)) AS demand USING (as_of, product, failure_mode)
ORDER BY codes_pooled > 0, cost DESC NULLS LAST, claims DESC, failure_mode;

-- name: priors
SELECT * EXCLUDE (as_of) FROM priors WHERE as_of = month_date($as_of);

-- name: past_forecasts
-- Two years are enough to judge by, and keep a late close as quick as an early one.
SELECT * EXCLUDE (forecast_as_of) REPLACE (month_number(as_of) AS as_of) FROM forecast_vs_actual
WHERE as_of BETWEEN month_date($as_of - 23) AND month_date($as_of) AND actual IS NOT NULL
ORDER BY as_of;

-- name: life_fits
SELECT * EXCLUDE (as_of) FROM life_fits WHERE as_of = month_date($as_of) ORDER BY rank;

-- name: components
SELECT * EXCLUDE (as_of) FROM component_reliability
WHERE as_of = month_date($as_of)
QUALIFY row_number() OVER (
    PARTITION BY product, component ORDER BY list_position(['field', 'tests', 'prior'], evidence)
) = 1
ORDER BY reliability, component;

-- name: shelf_time
SELECT * EXCLUDE (as_of) FROM shelf_time WHERE as_of = month_date($as_of);

-- name: life_in_hours
SELECT * EXCLUDE (as_of) FROM life_in_hours WHERE as_of = month_date($as_of);

-- name: usage_pace
SELECT * EXCLUDE (as_of) FROM usage_pace WHERE as_of = month_date($as_of);

-- name: within_usage_limit
SELECT * EXCLUDE (as_of) FROM within_usage_limit WHERE as_of = month_date($as_of) ORDER BY age;

-- name: failure_by_usage
SELECT * EXCLUDE (as_of) FROM failure_by_usage WHERE as_of = month_date($as_of) ORDER BY usage_to;

-- name: alerts
SELECT
    * REPLACE (month_number(first_as_of) AS first_as_of),
    alert_id <> coalesce(lead_alert_id, alert_id) AS follows_lead,
    (
        SELECT list(compared ORDER BY place) FROM alert_comparisons AS compared
        WHERE compared.as_of = alert.as_of AND compared.alert_id = alert.alert_id
    ) AS comparisons
FROM alert_history AS alert
WHERE as_of = month_date($as_of)
ORDER BY rank;

-- name: alert_series
SELECT * EXCLUDE (as_of) REPLACE (month_number(month) AS month) FROM alert_series
WHERE as_of = month_date($as_of)
ORDER BY month;

-- name: checks
-- A finding that spans months has a row for each, with one message.
SELECT product, message AS note, passed, bool_or(missing_data) AS missing_data, bool_or(is_new) AS is_new,
    month_number(max(month)) AS month
FROM data_checks
WHERE as_of = month_date($as_of)
GROUP BY product, message, passed
ORDER BY passed, 4 DESC, 5 DESC, 6 DESC, product NULLS FIRST, message;

-- name: files
SELECT * REPLACE (month_number(first_month) AS first_month, month_number(last_month) AS last_month) FROM files
ORDER BY rows_set_aside DESC, last_month DESC, source_file;

-- name: rejected_rows
-- Without serial numbers, which can lead to a customer.
SELECT source_file, source_sheet, source_row, reason, is_error, count(*) FILTER (WHERE is_error) OVER () AS errors,
    concat_ws(
        ' · ', product, 'month: ' || month, 'units: ' || units, 'claim_date: ' || claim_date,
        'retired_date: ' || retired_date,
        'sale_date: ' || sale_date, 'report_date: ' || report_date, 'production_date: ' || production_date,
        'quantity: ' || quantity, 'cost: ' || cost, other_values
    ) AS typed
FROM rejected_rows
ORDER BY is_error DESC, source_file, source_sheet, source_row
LIMIT $limit;

-- name: first_run
-- The first run whose findings are news to this month: an earlier revision's run may have taken a delivery.
SELECT least(
    max(run_id) FILTER (WHERE as_of = month_date($as_of)),
    coalesce(max(run_id) FILTER (WHERE as_of < month_date($as_of)), 0) + 1
)
FROM closes;

-- name: inbox_changes
SELECT severity, change FROM inbox_changes
WHERE run_id BETWEEN $first_run AND $last_run
ORDER BY severity <> 'warning', run_id, change;

-- name: corrections
SELECT product, month_number(month) AS month, measure, was, became, count(*) OVER () AS corrections FROM corrections
WHERE run_id BETWEEN $first_run AND $last_run AND month <= month_date($as_of)
ORDER BY 2 DESC, product, measure, run_id
LIMIT $limit;
