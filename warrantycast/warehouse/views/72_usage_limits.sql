-- How fast units add up kilometres or hours: one row per month closed and product whose use is known.
CREATE VIEW usage_pace AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    unit,  -- What the meter counts; NULL when the settings do not say
    usage_limit,  -- Limit of the units sold in the as_of month, under the standard cover; NULL when they have none
    source,  -- 'claims', 'settings' or 'settings and claims'
    readings,  -- Counted claims with a reading that is believed
    without_reading,  -- Counted claims whose reading is blank, zero or a filler such as 99999
    mistyped,  -- Counted claims whose reading is not believed
    yearly_median,  -- Median use a year, of the units that fail
    yearly_p10,  -- A tenth of them are used less
    yearly_p90,  -- A tenth of them are used more
    double_use_ratio,  -- Claims of a unit used twice as much as another, over that one's; NULL without both readings and a stated use
    double_use_ratio_p05,  -- Lower end of its 90% range
    double_use_ratio_p95  -- Upper end of that range
FROM store.paces JOIN store.latest_closes USING (close_id);

-- What a usage limit leaves of the standard cover of a unit sold now: one row per month closed, product with a limit, and age.
CREATE VIEW within_usage_limit AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    age,  -- Month of the claim minus month of the sale, from 0
    share,  -- Share of the failures at this age that come within the limit; it multiplies the exposure
    share_p05,  -- Lower end of its 90% range
    share_p95  -- Upper end of that range
FROM store.within_usage_limit JOIN store.latest_closes USING (close_id);

-- Failure against the meter: one row per month closed, product with readings, and band of usage.
CREATE VIEW failure_by_usage AS
SELECT
    as_of,  -- Month closed
    product,  -- Product
    usage_from,  -- Start of the band
    usage_to,  -- End of the band
    claims,  -- Counted claims of the standard cover in the band; those without a reading are shared out by their age
    units,  -- Units estimated to have gone through the band under warranty
    claims / units AS claims_per_unit,  -- Claims of a unit that goes through the band
    cumulative,  -- Claims per unit by the end of the band
    cumulative_p05,  -- Lower end of its 90% range
    cumulative_p95  -- Upper end of that range
FROM store.failure_by_usage JOIN store.latest_closes USING (close_id);
