-- The reserve beside two simple methods and the previous close: one row per month closed and product. Both
-- methods count failures still to happen, on the units in the field, and nothing for late reports. With covers, each
-- method is the sum of its results for them.
CREATE VIEW reserve_cross_check AS
SELECT
    closed.as_of,  -- Month closed
    product,  -- Product
    reserve.claims,  -- Claims in the reserve
    reserve.ibnr_claims,  -- Part of claims that is incurred but not reported
    recent_claims,  -- Claims reported in the last six months on record
    recent_unit_months,  -- Months that units in the field served in warranty in those months
    units_in_warranty,  -- Units in the field whose warranty goes on
    unit_months_left,  -- Months of warranty that they have left, added up
    recent_rate_claims,  -- recent_claims / recent_unit_months * unit_months_left; without repeat claims, no lot gives more than its units. NULL without recent_unit_months
    weibull_claims,  -- Claims on those units by the Weibull of life_fits, or its exponential when claims are too few; NULL without either
    previous.claims AS previous_claims,  -- Claims in the previous close's reserve, as it stood when this month was closed
    reserve.cost,  -- The reserve; NULL without cost information
    round(recent_rate_claims * reserve.cost / nullif(reserve.claims, 0), 2) AS recent_rate_cost,  -- recent_rate_claims at the reserve's mean cost of a claim
    round(weibull_claims * reserve.cost / nullif(reserve.claims, 0), 2) AS weibull_cost,  -- weibull_claims at that cost
    previous.cost AS previous_cost,  -- The previous close's reserve
    far_outside,  -- Whether claims is over twice the higher method or under half the lower, on more than a few claims
    jumped,  -- Whether claims or cost has more than doubled or halved since the previous close, on more than a few claims
    warning  -- What was found and why, as in notes; NULL when neither holds
FROM store.cross_checks
JOIN store.latest_closes AS closed USING (close_id)
JOIN store.reserves AS reserve USING (close_id, product)
LEFT JOIN (SELECT close_id AS previous_close_id, product, claims, cost FROM store.reserves) AS previous
    USING (previous_close_id, product);
