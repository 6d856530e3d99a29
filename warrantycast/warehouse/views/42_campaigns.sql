-- The reserve of each declared campaign, which is booked beside that of the reserve view: one row per month closed
-- and campaign. opening + decided - paid + unwinding + re_estimate = cost.
CREATE VIEW campaigns AS
SELECT
    as_of,  -- Month closed
    campaign,  -- Its name in the settings
    product,  -- Product
    from_month,  -- Month in which it was decided; NULL at the close that releases one taken out of the settings
    units,  -- Units that it calls in
    moves.claims AS units_done,  -- Its claims reported so far
    least((moves.claims + estimate.claims) / units, 1) AS take_up,  -- Share of the units expected to be done in the end
    coalesce(estimate.claims, 0) AS claims,  -- Units expected still to come
    coalesce(claims_p05, 0) AS claims_p05,  -- Lower end of the 90% range of claims
    coalesce(claims_p95, 0) AS claims_p95,  -- Upper end of the 90% range of claims
    full_claim_cost AS unit_cost,  -- Cost of doing one unit at as_of's prices: the stated one, weighed with its claims'
    closing::DOUBLE AS cost,  -- Its reserve: expected cost, with inflation and discounting if rates are set
    coalesce(cost_p05, 0) AS cost_p05,  -- Lower end of the 90% range of cost
    coalesce(cost_p95, 0) AS cost_p95,  -- Upper end of the 90% range of cost
    coalesce(cost_within_12_months, 0) AS cost_within_12_months,  -- Part of cost to be reported in the next 12 months
    opening,  -- Its reserve at the previous close
    new_sales AS decided,  -- What is first provided for it, at the first close that has it
    paid,  -- Change in the cost of its claims since the previous close
    unwinding,  -- Interest on opening, at the rate it was discounted with
    re_estimate,  -- Change of estimate: what the other columns leave unexplained
    closing  -- cost, as an exact decimal
FROM store.other_claims AS moves
LEFT JOIN store.campaigns AS estimate USING (close_id, campaign, product)
JOIN store.latest_closes USING (close_id)
WHERE campaign IS NOT NULL;

-- The cost of all claims, ordinary or not: one row per month closed, product, type of claim and declared campaign.
CREATE VIEW cost_paid AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    claim_type,  -- 'ordinary', 'campaign', 'goodwill' or 'pre-delivery'
    campaign,  -- The declared campaign; NULL for all other claims
    paid,  -- Change in their cost since the previous close; for 'ordinary', as in reserve_rollforward
    paid_estimated,  -- Part of paid that stands for claims without a cost
    recorded_cost AS cost_to_date,  -- Cost of all those reported so far that carry one
    claims AS claims_to_date  -- Claims reported so far; NULL for 'ordinary', which product_summary counts
FROM (
    SELECT close_id, product, 'ordinary' AS claim_type, paid, paid_estimated, recorded_cost FROM store.rollforwards
    UNION ALL BY NAME FROM store.other_claims
)
JOIN store.latest_closes USING (close_id);
