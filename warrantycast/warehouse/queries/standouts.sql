-- name: claims
-- A lot that mixes lengths of warranty has a rate only at the ages that all its units are covered for.
WITH own AS (SELECT line_id, COLUMNS(lambda name: list_contains($attributes, name)) FROM store.line_attributes),
claims AS (
    SELECT *, CASE WHEN quantity = 1 AND cost > 0 THEN cost::DOUBLE END AS price
    FROM store.known_claims
    WHERE close_id = $close_id AND standing = 'counted' AND claim_month >= month_date($since)
)
SELECT
    claim.product AS "#product",
    claim.failure_mode AS "#mode",
    coalesce(month_number(claim.sale_month), -1) AS "#sold",
    coalesce(month_number(claim.production_month), -1) AS "#made",
    month_number(claim.claim_month) > month_number(claim.as_of) - $months AS "#recent",
    month_number(claim.claim_month) < $since + $months AS "#early",
    coalesce(
        lot.shortest_months < lot.longest_months
        AND date_diff('month', claim.sale_month, claim.claim_month) >= lot.shortest_months, false
    ) AS "#extended",
    coalesce(date_diff('month', claim.sale_month, claim.claim_month) // 12 + 1, 0) AS "#year",
    own.* EXCLUDE (line_id),
    sum(claim.quantity)::DOUBLE AS "#count",
    count(claim.price)::DOUBLE AS "#priced",
    coalesce(sum(claim.price), 0) AS "#cost",
    coalesce(sum(ln(claim.price)), 0) AS "#logs",
    coalesce(sum(ln(claim.price) ** 2), 0) AS "#squared_logs",
    coalesce(sum(claim.cost), 0)::DOUBLE AS "#paid",
    coalesce(sum(claim.quantity) FILTER (WHERE claim.cost IS NOT NULL), 0)::DOUBLE AS "#paid_for"
FROM claims AS claim
LEFT JOIN own ON own.line_id = claim.line_id
LEFT JOIN store.lots AS lot ON lot.close_id = $close_id AND lot.product = claim.product AND lot.month = claim.sale_month
GROUP BY ALL;

-- name: funnels
SELECT * EXCLUDE (as_of) FROM funnels WHERE as_of = month_date($as_of) ORDER BY measure, attribute;

-- name: points
SELECT * EXCLUDE (as_of) FROM funnel_points WHERE as_of = month_date($as_of) ORDER BY size, value;

-- name: listed
-- A row for each finding, so a value may have two.
SELECT * EXCLUDE (as_of) FROM funnel_points WHERE standing = 'standout' AND as_of = month_date($as_of)
ORDER BY rate_ratio < 1, extra_cost DESC NULLS LAST, rate_ratio DESC, attribute, value;

-- name: sheet
SELECT
    attribute AS "Attribute",
    value AS "Name",
    measure AS "Measure",
    observed AS "Observed",
    expected AS "Expected",
    rate_ratio AS "Rate ratio",
    extra_cost AS "Extra cost",
    sentence AS "What was found"
FROM funnel_points WHERE standing = 'standout' AND as_of = month_date($as_of)
ORDER BY extra_cost DESC NULLS LAST, attribute, value, measure;
