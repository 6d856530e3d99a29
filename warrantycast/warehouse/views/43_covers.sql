-- reserve split by cover, for the products that declare any: one row per month closed, product and cover.
CREATE VIEW reserve_by_cover AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    cover,  -- Name of the cover; 'standard' for the failure modes that no other names
    failure_modes,  -- Its failure modes, with semicolons between them
    warranty_months,  -- Its length for the units sold in the as_of month; the longest, where they differ
    claims_so_far,  -- Claims that its estimate counts
    claims,  -- Expected claims; the covers add up to the product's
    claims_p05,  -- Lower end of the 90% range of claims; ranges do not add up
    claims_p50,  -- Median of claims
    claims_p95,  -- Upper end of the 90% range of claims
    ibnr_claims,  -- Part of claims that is incurred but not reported
    cost,  -- Its reserve; the covers add up to the product's. NULL without cost information
    cost_p05,  -- Lower end of the 90% range of cost
    cost_p50,  -- Median of cost
    cost_p95,  -- Upper end of the 90% range of cost
    cost_within_12_months,  -- Part of cost to be reported in the next 12 months
    cost_per_claim,  -- The maker's mean cost of one of its claims
    accrual_rate  -- Its part of the amount to set aside for a unit sold next month
FROM store.cover_reserves JOIN store.latest_closes USING (close_id);

-- Units by length of warranty, for the products whose lots mix several: one row per month closed, product, month
-- of sale and length.
CREATE VIEW lots_by_length AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    month,  -- Month of sale
    warranty_months,  -- Length of the standard cover
    units  -- Units sold with it, net of returns
FROM store.lot_lengths JOIN store.latest_closes USING (close_id);
