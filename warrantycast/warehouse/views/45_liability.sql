-- Sums of decimals are cast here, as DuckDB 1.1 gives them another width and would then refuse the view.

-- Every balance and movement of the books, for each revision and product. A close that does not know when claims are
-- paid, as none of format 1 does, pays them as they are reported.
CREATE VIEW store.books AS
WITH parts AS (
    SELECT
        close_id, product, opening, closing AS reserve, new_sales, paid AS reserve_used,
        unwinding AS reserve_unwinding, re_estimate AS reserve_re_estimate
    FROM store.rollforwards WHERE closing IS NOT NULL
    UNION ALL BY NAME
    SELECT
        close_id, product, opening, closing AS campaigns, new_sales AS campaigns_decided, paid AS campaigns_used,
        unwinding AS campaigns_unwinding, re_estimate AS campaigns_re_estimate
    FROM store.other_claims WHERE campaign IS NOT NULL
    UNION ALL BY NAME
    SELECT close_id, product, paid AS reported, paid
    FROM (
        SELECT close_id, product, paid FROM store.rollforwards WHERE closing IS NOT NULL
        UNION ALL SELECT close_id, product, paid FROM store.other_claims
    )
    ANTI JOIN store.payments USING (close_id)
    UNION ALL BY NAME
    SELECT close_id, product, opening, closing AS unpaid, reported, paid, exchange, re_estimate AS unpaid_re_estimate
    FROM store.payments WHERE opening <> 0 OR recorded_cost <> 0 OR paid <> 0 OR closing <> 0
    UNION ALL BY NAME
    SELECT close_id, product, opening, closing AS adjustments, closing - opening AS adjusted
    FROM store.adjustments WHERE opening <> 0 OR closing <> 0
    UNION ALL BY NAME
    SELECT
        close_id, product, on_reserve + on_reported AS recoverable, recovered,
        on_reserve + on_reported - opening + recovered AS recovery_income
    FROM store.recoverables
)
SELECT
    *,
    (reported - reserve_used - campaigns_used)::DECIMAL(18, 2) AS other_claims,
    (reserve + unpaid + campaigns + adjustments)::DECIMAL(18, 2) AS total
FROM (
    SELECT close_id, product, coalesce(sum(COLUMNS(* EXCLUDE (close_id, product))), 0)::DECIMAL(18, 2) AS "\0"
    FROM parts
    GROUP BY close_id, product
);

-- The amount to book, to the cent: one row per month closed and product. reserve + unpaid + campaigns + adjustments =
-- total. The amounts are NULL for a product of which no amount at all is known.
CREATE VIEW liability AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    reserve,  -- The model's reserve for ordinary claims not yet reported
    unpaid,  -- Claims of every type that are reported but not yet paid, at as_of's exchange rates
    campaigns,  -- The reserves of its declared campaigns
    adjustments,  -- The adjustments held
    total,  -- The liability
    recoverable,  -- Expected from suppliers: an asset, which is not taken off total
    cost IS NOT NULL AS has_reserve  -- False where the model gave no reserve, for want of sales, a forecast or costs
FROM store.books
FULL JOIN (SELECT close_id, product, cost FROM store.reserves WHERE product IS NOT NULL) USING (close_id, product)
JOIN store.latest_closes USING (close_id);

-- How the liability moved since the previous close: one row per month closed and product. opening + new_sales +
-- campaigns + other_claims - paid + unwinding + re_estimate + adjustments + exchange = closing.
CREATE VIEW liability_rollforward AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    opening,  -- The previous close's closing; at the first close, the opening_reserve setting
    new_sales,  -- Expected cost of the units sold
    campaigns_decided AS campaigns,  -- First provided for campaigns
    other_claims,  -- Claims reported that had no reserve, such as goodwill
    paid,  -- Claims paid, of every type
    (reserve_unwinding + campaigns_unwinding)::DECIMAL(18, 2) AS unwinding,  -- Interest on the discounted reserves
    (reserve_re_estimate + campaigns_re_estimate + unpaid_re_estimate)::DECIMAL(18, 2) AS re_estimate,  -- Change of estimate on earlier sales, campaigns and unpaid claims
    adjusted AS adjustments,  -- Adjustments made, less those that lapsed or were released
    exchange,  -- What changes of rate did to claims between their month and their payment
    total AS closing  -- liability.total
FROM store.books JOIN store.latest_closes USING (close_id);

-- liability_rollforward for the fiscal quarter and year to date: one row per month closed, product and period. A close
-- that covers skipped months counts whole in the period of its own month.
CREATE VIEW period_rollforward AS
WITH periods AS (
    SELECT as_of, period, (as_of - to_months(((month(as_of) + 12 - year_starts) % months)::INTEGER))::DATE AS period_start
    FROM
        store.latest_closes,
        (VALUES ('quarter', 3), ('year', 12)) AS lengths (period, months),
        (SELECT coalesce(arg_max(fiscal_year_starts, run_id), 1) AS year_starts FROM store.book_settings)
)
SELECT
    periods.as_of,  -- Month closed
    product,  -- Product
    period,  -- 'quarter' or 'year'
    period_start,  -- First month of that fiscal quarter or year
    arg_min(opening, moves.as_of) AS opening,  -- The liability at the last close before the period; without one, the opening_reserve setting
    sum(new_sales) AS new_sales,  -- Expected cost of the units sold
    sum(campaigns) AS campaigns,  -- First provided for campaigns
    sum(other_claims) AS other_claims,  -- Claims reported that had no reserve, such as goodwill
    sum(paid) AS paid,  -- Claims paid; the only movement that is subtracted
    sum(unwinding) AS unwinding,  -- Interest on the discounted reserves
    sum(re_estimate) AS re_estimate,  -- Change of estimate on earlier sales, campaigns and unpaid claims
    sum(adjustments) AS adjustments,  -- Adjustments made, less those that lapsed or were released
    sum(exchange) AS exchange,  -- What changes of rate did to claims between their month and their payment
    arg_max(closing, moves.as_of) AS closing  -- liability.total
FROM periods JOIN liability_rollforward AS moves ON moves.as_of BETWEEN period_start AND periods.as_of
GROUP BY periods.as_of, product, period, period_start;

-- period_rollforward for all products, in the lines of ASC 460-10-50-8 and IAS 37.84: one row per month closed, period,
-- standard and line. The lines before the last add up to it.
CREATE VIEW disclosure AS
WITH lines AS (
    SELECT as_of, period, period_start, unnest([
        {standard: 'ASC 460', line: 1, caption: 'Beginning balance', amount: opening},
        {standard: 'ASC 460', line: 2, caption: 'Accruals for warranties issued', amount: new_sales},
        {standard: 'ASC 460', line: 3, caption: 'Changes to pre-existing warranties',
            amount: campaigns + other_claims + unwinding + re_estimate + adjustments},
        {standard: 'ASC 460', line: 4, caption: 'Payments', amount: -paid},
        {standard: 'ASC 460', line: 5, caption: 'Exchange differences', amount: exchange},
        {standard: 'ASC 460', line: 6, caption: 'Ending balance', amount: closing},
        {standard: 'IAS 37', line: 1, caption: 'Carrying amount at the start', amount: opening},
        {standard: 'IAS 37', line: 2, caption: 'Additional provisions, with increases',
            amount: new_sales + campaigns + other_claims + greatest(re_estimate, 0) + greatest(adjustments, 0)},
        {standard: 'IAS 37', line: 3, caption: 'Amounts used', amount: -paid},
        {standard: 'IAS 37', line: 4, caption: 'Unused amounts reversed', amount: least(re_estimate, 0) + least(adjustments, 0)},
        {standard: 'IAS 37', line: 5, caption: 'Unwinding of the discount', amount: unwinding},
        {standard: 'IAS 37', line: 6, caption: 'Exchange differences', amount: exchange},
        {standard: 'IAS 37', line: 7, caption: 'Carrying amount at the end', amount: closing}
    ], recursive := true)
    FROM period_rollforward
)
SELECT
    as_of,  -- Month closed
    period,  -- 'quarter' or 'year', fiscal and to date
    period_start,  -- First month of that quarter or year
    standard,  -- 'ASC 460' or 'IAS 37'
    line,  -- Number of the line, from 1
    caption,  -- Its name
    sum(amount) AS amount  -- Negative where it lowers the liability. A product's net change of estimate is an increase or a reversal, and so is that of its adjustments
FROM lines
GROUP BY ALL;

-- The judgements booked beside the model's reserve: one row per month closed and adjustment that it holds or lets go.
CREATE VIEW adjustments AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    reason,  -- Why it was made
    author,  -- Who decided it
    from_month,  -- First month that it is for
    through_month,  -- Last month that it is for; NULL when it has no end
    CASE
        WHEN opening = 0 THEN 'new'
        WHEN closing <> 0 THEN 'held'
        WHEN is_in_settings AND through_month < as_of THEN 'lapsed'
        ELSE 'released'
    END AS status,  -- 'new', 'held', 'lapsed' (its last month has passed) or 'released' (the settings no longer hold it)
    opening,  -- What the previous close held
    closing AS amount  -- What this close holds
FROM store.adjustments JOIN store.latest_closes USING (close_id)
WHERE opening <> 0 OR closing <> 0;

-- Claims of every type paid since the previous close: one row per month closed and product, where the claims have paid
-- dates or statuses. dated + late + undated + estimated = paid.
CREATE VIEW payments AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    sum(paid_dated) AS dated,  -- With a paid date since the previous close, at the rate of that date's month. This ties to the ledger
    sum(paid - paid_dated - paid_undated - paid_estimated) AS late,  -- Payments of earlier months that their close did not have, less any that it had wrongly
    sum(paid_undated) AS undated,  -- Without a paid date, and not open
    sum(paid_estimated) AS estimated,  -- For claims without a cost, at the cost per claim
    sum(paid) AS paid  -- As in liability_rollforward
FROM store.payments JOIN store.latest_closes USING (close_id)
GROUP BY as_of, product;

-- The asset for supplier recoveries: one row per month closed, product, type of claim and declared campaign that has had
-- one. opening + income - recovered = recoverable.
CREATE VIEW expected_recoveries AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    claim_type,  -- 'ordinary', 'campaign', 'goodwill' or 'pre-delivery'
    campaign,  -- The declared campaign; NULL for all other claims
    share,  -- Share of the cost that suppliers have repaid, on the claims old enough to tell; covers weigh as their reserves
    months_to_recover,  -- Months after its report by which a claim is old enough; 0 where recoveries have no dates
    on_reserve,  -- Expected on the claims to come: share times their reserve
    on_reported,  -- Expected on the claims that are not yet old enough, less what they have had
    opening,  -- recoverable at the previous close
    (on_reserve + on_reported - opening + recovered)::DECIMAL(18, 2) AS income,  -- What came to be expected since then, or was recovered beyond it
    recovered,  -- Recovered since the previous close
    (on_reserve + on_reported)::DECIMAL(18, 2) AS recoverable,  -- The asset
    recovered_to_date  -- Recovered from the first close on
FROM store.recoverables JOIN store.latest_closes USING (close_id);
