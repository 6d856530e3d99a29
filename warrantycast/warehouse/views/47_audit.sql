-- Why the estimate moved: one row per month closed, product and cause. They add up to reserve_rollforward's
-- re_estimate, to the cent.
CREATE VIEW reserve_changes AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    coalesce(cause, 'not split') AS cause,  -- 'claims against forecast', 'claim rate' and 'cost of a claim'; where they moved it, 'exchange rates', 'corrected data', 'changed settings' and 'model release'; 'first estimate' or 'no estimate' when a reserve is set up or released; 'not split' where the causes are not known, as for a month closed by the first release
    coalesce(amount, re_estimate) AS amount  -- What it added to the estimate
FROM store.rollforwards
JOIN store.latest_closes USING (close_id)
LEFT JOIN store.reserve_changes USING (close_id, product)
WHERE coalesce(amount, nullif(re_estimate, 0)) IS NOT NULL;

-- Each past reserve against what has become of it: one row per month closed, product and earlier close.
CREATE VIEW runoff AS
SELECT
    closed.as_of,  -- Month closed
    later.product,  -- Product
    reserved_at,  -- The earlier close
    earlier.cost::DECIMAL(18, 2) AS reserved,  -- Its reserve, for the units sold by then
    paid_since,  -- Cost of the ordinary claims reported since then on those units, as the files now give it
    still_reserved,  -- The part of this close's reserve that is for those units
    (paid_since + still_reserved - reserved)::DECIMAL(18, 2) AS difference,  -- Above 0 when the earlier reserve was too low
    (CASE WHEN discounts THEN earlier.undiscounted_cost::DECIMAL(18, 2) - reserved ELSE 0 END
        - (undiscounted - still_reserved))::DECIMAL(18, 2) AS unwinding,  -- Part of difference that is discount: the earlier reserve's, less what is left of it
    paid_estimated  -- Part of paid_since that stands for claims without a cost, valued at the cost per claim
FROM store.runoffs AS later
JOIN store.latest_closes AS closed USING (close_id)
JOIN reserve AS earlier ON earlier.as_of = reserved_at AND earlier.product = later.product
JOIN (SELECT as_of AS reserved_at, discount_rate > 0 AS discounts FROM cost_assumptions) USING (reserved_at)
WHERE earlier.cost IS NOT NULL;

-- The reserve as a product of its factors: one row per month closed, product with costs, cover, and month of
-- sale with claims to come.
CREATE VIEW reserve_by_lot AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    cover,  -- Name of the cover; NULL for a product that declares none
    lot,  -- Month of sale
    units,  -- Units sold, net of returns
    ibnr_per_unit,  -- Claims per unit sold that are incurred but not reported
    future_per_unit,  -- Claims per unit sold from failures still to happen
    cost_per_claim,  -- Full cost of one of those claims at as_of's prices, for their mix of failure modes
    makers_share,  -- Share of that cost that the policy leaves to the maker
    inflation_factor,  -- Rise in prices until the claims are reported
    discount_factor,  -- Present value of 1 paid when they are reported
    units * (ibnr_per_unit + future_per_unit) * cost_per_claim * makers_share * inflation_factor
        * discount_factor AS cost  -- The lot's reserve. Each cover's sum, rounded to the cent, is what is booked
FROM store.lot_reserves JOIN store.latest_closes USING (close_id);

-- The files that each close rests on: one row per month closed and file.
CREATE VIEW close_files AS
SELECT
    as_of,  -- Month closed
    source_file,  -- File, as the files view named it then
    kinds,  -- What it holds, such as 'claims'; empty when it was not understood
    in_inbox,  -- False for an increment that was overwritten by the next one, and was kept
    rows_read,  -- Rows of data
    sha256  -- SHA-256 of its content
FROM store.close_files JOIN store.latest_closes USING (close_id);

-- The model and the settings that each close was made with: one row per month closed.
CREATE VIEW close_settings AS
SELECT
    as_of,  -- Month closed
    model,  -- SHA-256 of the code that makes the figures; it changes with the model, as a version number may not
    settings  -- JSON of the settings that bear on figures and are not at their default; never a source or a notification
FROM store.close_methods JOIN store.latest_closes USING (close_id);

-- The exchange rates that each close had otherwise than the inbox has now. For later months it had its last.
CREATE VIEW store.past_rates AS
SELECT today.close_id AS rates_of, today.month, today.currency, past.rate
FROM (FROM store.exchange_rates, (SELECT DISTINCT close_id FROM store.close_rates)) AS today
ASOF JOIN store.close_rates AS past
    ON past.close_id = today.close_id AND past.currency = today.currency AND past.month <= today.month
WHERE past.rate <> today.rate;

-- What those rates would add to the cost of a claim's line. Always filter on one rates_of.
CREATE VIEW store.exchange_differences AS
SELECT rates_of, line_id, sum(round((original_amount * past.rate)::DECIMAL(30, 8), 2) - amount::DECIMAL(30, 2))::DOUBLE AS difference
FROM store.claim_amounts AS amounts
JOIN (SELECT line_id, date_trunc('month', day)::DATE AS month FROM store.lines) AS claims USING (line_id)
JOIN store.past_rates AS past USING (month, currency)
GROUP BY ALL;
