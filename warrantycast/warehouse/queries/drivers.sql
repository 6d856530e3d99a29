-- The columns that are no attribute begin with '#', which no attribute's name does.

-- name: attributes
SELECT attribute FROM store.attributes ORDER BY attribute;

-- name: claims
WITH own AS (SELECT line_id, COLUMNS(lambda name: list_contains($attributes, name)) FROM store.line_attributes)
SELECT
    claim.product AS "#product",
    claim.failure_mode AS "#mode",
    coalesce(month_number(claim.sale_month), -1) AS "#sold",
    month_number(claim.claim_month) AS "#failed",
    coalesce(month_number(claim.production_month), -1) AS "#made",
    own.* EXCLUDE (line_id),
    sum(claim.quantity)::DOUBLE AS "#count"
FROM store.known_claims AS claim LEFT JOIN own ON own.line_id = claim.line_id
WHERE claim.close_id = $close_id AND claim.standing = 'counted'
GROUP BY ALL;

-- name: units
-- $bare says whether to include the lines without any attribute.
WITH own AS (SELECT line_id, COLUMNS(lambda name: list_contains($attributes, name)) FROM store.line_attributes)
SELECT
    unit.product AS "#product",
    CASE WHEN unit.kind = 'sales' THEN month_number(unit.month) ELSE -1 END AS "#sold",
    coalesce(month_number(CASE WHEN unit.kind = 'sales' THEN unit.production_month ELSE unit.month END), -1) AS "#made",
    own.* EXCLUDE (line_id),
    sum(unit.units)::DOUBLE AS "#count"
FROM store.unit_lines AS unit LEFT JOIN own ON own.line_id = unit.line_id
WHERE unit.month <= month_date($as_of) AND ($bare OR own.line_id IS NOT NULL)
GROUP BY ALL;
