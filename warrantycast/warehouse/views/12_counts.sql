-- The products of each close, with what it knew of them: one row per month closed and product.
CREATE VIEW product_summary AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    family,  -- Family; NULL when it has none
    warranty_months,  -- Warranty length of the units sold in the as_of month: the standard cover's, and the longest of a mix
    units,  -- Units sold so far, net of returns
    greatest(units_in_warranty - coalesce(gone, 0) - coalesce(past_limit, 0), 0) AS units_in_warranty,  -- Units whose warranty reaches the as_of month, less those that have left the field or are estimated to be past a usage limit
    claims,  -- Claims that the estimates count
    untraced,  -- Those of them without a month of sale
    past_warranty,  -- Claims counted apart, as their unit's warranty had ended
    outside_sales_record,  -- Claims counted apart, as the sales record does not hold their unit
    outside_claims_record,  -- Claims counted apart, as their month is unobserved
    past_usage_limit  -- Claims counted apart, as their unit's meter had passed the usage limit
FROM store.product_summaries
JOIN store.latest_closes USING (close_id)
LEFT JOIN (SELECT * EXCLUDE (month), month AS as_of FROM store.units_gone) USING (close_id, product, as_of)
LEFT JOIN (SELECT * EXCLUDE (month), month AS as_of FROM store.units_past_limit) USING (close_id, product, as_of);

-- Units as each close saw them: one row per month closed, product and month from its first sale.
CREATE VIEW lots AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    month,  -- Month of sale
    units,  -- Units sold, net of returns and never negative; estimated for a product with only production
    warranty_months,  -- Warranty length of these units; the longest, where covers or sales differ
    greatest(units_in_warranty - coalesce(gone, 0) - coalesce(past_limit, 0), 0) AS units_in_warranty,  -- Units of this and earlier lots whose warranty reaches this month, less those that had left the field or passed a usage limit by its end
    observed,  -- Whether the claims record covers this month; where it does not, no claims is not zero
    coalesce(retired, 0) AS units_retired  -- Units of this lot that left the field in warranty without a claim
FROM store.lots
JOIN store.latest_closes USING (close_id)
LEFT JOIN store.units_gone USING (close_id, product, month)
LEFT JOIN store.units_past_limit USING (close_id, product, month);

-- The Nevada chart as each close saw it: one row per month closed, product, lot and age with counted claims.
CREATE VIEW claims_by_age AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    lot,  -- Month of sale
    age,  -- Month of the claim minus month of the sale, from 0
    claims  -- Counted claims reported by as_of; untraced ones are not here
FROM store.claims_by_age JOIN store.latest_closes USING (close_id);

-- Counted claims as each close saw them: one row per month closed, product, month and failure mode with any.
CREATE VIEW claims_by_month AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    month,  -- Month of report
    failure_mode,  -- Failure mode; there are no rows for 'all'
    claims,  -- Counted claims, traced or not
    claims_with_cost,  -- Those of them that give a cost
    cost  -- Their cost; NULL when none gives one
FROM store.claims_by_month JOIN store.latest_closes USING (close_id);

-- Failure codes too rare for a curve and a cost of their own: one row per month closed, product and such code.
CREATE VIEW rare_codes AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    failure_mode,  -- The code, as in claims_by_month
    pool  -- The failure mode that it is forecast under, as in cost_per_claim and service_demand
FROM store.rare_codes JOIN store.latest_closes USING (close_id);
