-- The fixes on record now, judged yet or not: one row per alert that has one.
CREATE VIEW declared_fixes AS
SELECT
    alert_id,  -- Alert
    from_month,  -- First month with the fix
    axis,  -- What from_month is a month of: 'sale', 'production', or 'failure' for a fix to the units in the field
    note,  -- What the user wrote
    as_of,  -- Latest month closed at the time
    declared_at  -- When, in UTC
FROM store.fix_declarations
QUALIFY row_number() OVER (PARTITION BY alert_id ORDER BY declared_at DESC) = 1 AND from_month IS NOT NULL;

-- Whether each fix has worked: one row per month closed and fix on record then.
CREATE VIEW fixes AS
SELECT
    as_of,  -- Month closed
    alert_id,  -- Alert that the fix answers
    product,  -- Product
    failure_mode,  -- Failure mode whose claims are compared; 'all' for the whole product
    from_month,  -- First month with the fix
    axis,  -- What from_month is a month of: 'sale', 'production', or 'failure' for a fix to the units in the field
    verdict,  -- 'worked' (it removed most of the excess), 'failed' (it left most) or 'too early'
    verdict_since,  -- First of the closes in a row that gave this verdict
    verdict_due,  -- While it is too early, the close that should tell; NULL when none within three years is likely to
    chance_worked,  -- Chance that the fix removed most of the excess; 0.5 before any claims
    observed,  -- Claims so far on the fixed units; NULL, like the figures below, while nothing can be compared
    expected_unfixed,  -- Claims that they would have made at the bad units' rates, at the same ages
    expected_usual,  -- Claims that they would have made at the usual rates, at the same ages
    rate_ratio,  -- observed over expected_unfixed: 1 for a fix that changed nothing
    rate_ratio_p05,  -- Lower end of the 90% range of rate_ratio
    rate_ratio_p95,  -- Upper end of the 90% range of rate_ratio
    observed / nullif(expected_usual, 0) AS ratio_to_usual,  -- observed over expected_usual: 1 for a fix that removed the whole excess
    oldest_age,  -- Oldest age compared, in months since the sale, or since production for a fix dated by production
    confined,  -- Whether the figures are of the units of the alert's drivers alone
    forecast_credit,  -- How far the forecast counts on the fix, from 0 to 1
    sentence,  -- The verdict in plain words
    fix.note  -- What the user wrote
FROM store.fixes AS fix JOIN store.latest_closes USING (close_id);

-- The chart that shows a fix: one row per month closed, fix, and lot or month of failure compared.
CREATE VIEW fix_series AS
SELECT
    as_of,  -- Month closed
    alert_id,  -- Alert that the fix answers
    month,  -- The lot, or the month of failure, as the fix's axis says
    observed,  -- Its claims so far
    expected_unfixed,  -- Claims by now at the bad units' rates
    expected_usual  -- Claims by now at the usual rates
FROM store.fix_series JOIN store.latest_closes USING (close_id);
