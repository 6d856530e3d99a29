-- How the reserve moved since the previous close, to the cent: one row per month closed and product.
-- opening + new_sales - paid + unwinding + re_estimate = closing. All are NULL without cost information.
CREATE VIEW reserve_rollforward AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    opening,  -- The previous close's closing; at the first close, the opening_reserve setting
    new_sales,  -- Expected cost of the units sold since the previous close
    paid,  -- Change in the cost of reported ordinary claims since the previous close; a reported claim counts as paid
    unwinding,  -- Interest on opening, at the rate it was discounted with
    re_estimate,  -- Change of estimate on units sold earlier: what the other columns leave unexplained
    closing,  -- The reserve; 0 in the month that a product loses its forecast or its cost information
    paid_estimated  -- Part of paid that stands for claims without a cost, valued at the cost per claim
FROM store.rollforwards JOIN store.latest_closes USING (close_id);

-- What one claim costs: one row per month closed, product and failure mode.
CREATE VIEW cost_per_claim AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    failure_mode,  -- Failure mode; 'all' for the product's expected mix of modes
    cost,  -- The maker's mean cost of a claim, at as_of's prices; NULL without cost information
    source,  -- What weighs most: 'claims' (this row's own), 'product' (its other modes), 'family' or 'unit_cost'; else 'none'
    own_weight,  -- Weight of this row's own claims in cost, from 0 to 1
    claims_with_cost,  -- Claims reported so far that carry a cost
    claims_without_cost  -- Claims reported so far that carry none; they do not count as zero
FROM store.costs_per_claim JOIN store.latest_closes USING (close_id);

-- What the warranty of one unit costs: one row per month closed and product.
CREATE VIEW cost_per_unit AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    units_sold,  -- Units sold up to as_of
    claims_per_unit,  -- Expected claims over the whole warranty, averaged over those units
    cost_per_unit,  -- Their expected cost to the maker at as_of's prices; NULL without cost information
    accrual_rate  -- Amount to set aside for each unit sold next month, with inflation and discounting
FROM store.costs_per_unit JOIN store.latest_closes USING (close_id);

-- What each policy would cost on next month's sales, if claims stayed the same: one row per month closed, product
-- and policy.
CREATE VIEW policy_comparison AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    policy,  -- 'free', 'pro-rata' or 'mixed'
    warranty_months,  -- Warranty length of next month's sales
    free_months,  -- Months in which the maker pays all; half the warranty for 'mixed' unless the product sets it
    is_current,  -- Whether this is the product's policy
    accrual_rate  -- Amount to set aside for each unit sold under this policy; NULL without cost information
FROM store.policy_comparisons JOIN store.latest_closes USING (close_id);

-- The settings behind the money: one row per month closed.
CREATE VIEW cost_assumptions AS
SELECT
    as_of,  -- Month closed
    currency,  -- Currency of every amount; empty when none is set
    inflation,  -- Yearly rise in the cost of a claim; 0.04 is 4%
    discount_rate,  -- Yearly rate at which the reserve is discounted; 0 for none
    claim_costs,  -- 'paid' if the claims' costs are what the maker paid, 'full' if pro-rata shares are applied to them
    service_level,  -- Probability behind service_demand
    horizon_months  -- Months that scope 'total' covers
FROM store.cost_assumptions JOIN store.latest_closes USING (close_id);
