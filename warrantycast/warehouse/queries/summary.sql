-- name: totals
SELECT
    revision, currency, products, products_without_forecast + products_without_cost AS products_left_out,
    claims, claims_p05, claims_p95, cost, cost_p05, cost_p95
FROM portfolio_reserve JOIN store.latest_closes USING (as_of)
WHERE as_of = month_date($as_of);

-- name: alerts
SELECT sentence
FROM alert_history
WHERE as_of = month_date($as_of) AND status = 'open' AND direction = 'degraded'
ORDER BY rank;

-- name: acknowledged
SELECT count(*) FROM alert_history WHERE as_of = month_date($as_of) AND status = 'acknowledged' AND direction = 'degraded';

-- name: warnings
SELECT CASE WHEN product IS NULL OR contains(note, product) THEN note ELSE product || ': ' || note END AS sentence
FROM notes
WHERE as_of = month_date($as_of) AND severity = 'warning'
ORDER BY product NULLS FIRST, topic <> 'data', topic, note;

-- name: campaigns
SELECT campaign, product, units, units_done, cost, cost_p05, cost_p95 FROM campaigns
WHERE as_of = month_date($as_of) AND cost > 0
ORDER BY cost DESC, campaign;
