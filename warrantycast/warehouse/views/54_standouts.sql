-- What was searched for standouts: one row per month closed, attribute and measure.
CREATE VIEW funnels AS
SELECT
    as_of,  -- Month closed
    attribute,  -- Attribute, such as dealer
    measure,  -- 'claim rate', 'recent claim rate' (only where it has a finding), 'cost per claim' or 'share of claims'
    values_judged,  -- Values that could be compared with others
    spread,  -- Ordinary spread allowed for, as a standard deviation of log ratios
    is_spread_measured  -- False where the values are too few to show their spread, so that it is assumed
FROM store.funnels JOIN store.latest_closes USING (close_id);

-- The points of the funnel plots: every value outside the limits, and up to 200 of the others.
CREATE VIEW funnel_points AS
SELECT
    as_of,  -- Month closed
    attribute,  -- Attribute
    measure,  -- As in funnels
    value,  -- Its value
    size,  -- Claims that it would have at the average; for cost per claim, its claims
    observed,  -- As in standouts
    expected,  -- As in standouts
    observed / expected AS rate_ratio,  -- observed over expected
    lower_limit,  -- Ratio below which it would stand out; NULL where none is low enough
    upper_limit,  -- Ratio above which it would stand out
    standing,  -- 'ordinary', 'standout', or 'mirror' when another attribute's standout accounts for it
    extra_cost,  -- Cost beyond the expected by this measure alone
    sentence  -- The finding in plain words; NULL for an ordinary value
FROM store.funnel_points JOIN store.latest_closes USING (close_id);

-- Values outside the ordinary spread of their attribute: one row per month closed, attribute and value. One that stands out in its claims and in their cost has its claim rate here, and both in funnel_points.
CREATE VIEW standouts AS
WITH found AS (FROM funnel_points WHERE standing = 'standout'),
ranked AS (
    SELECT
        *,
        row_number() OVER own AS place,
        string_agg(sentence, ' ') OVER own AS sentences,
        sum(extra_cost) FILTER (WHERE measure = 'cost per claim') OVER own AS dearer
    FROM found
    WINDOW own AS (
        PARTITION BY as_of, attribute, value ORDER BY extra_cost IS NULL, measure = 'cost per claim', measure
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    )
)
SELECT
    as_of,  -- Month closed
    attribute,  -- Attribute, such as dealer
    value,  -- Its value
    measure,  -- 'claim rate', 'recent claim rate' where only that is high, 'cost per claim', or 'share of claims' where its units are not known
    observed,  -- Claims of the last 12 months; their cost for cost per claim; claims of the last 3 for a recent rate or a share
    expected,  -- The same, were it like the ordinary values on the same products
    rate_ratio,  -- observed over expected
    extra_cost + coalesce(CASE measure WHEN 'claim rate' THEN dearer / rate_ratio WHEN 'recent claim rate' THEN dearer END, 0) AS extra_cost,  -- Cost beyond the expected, by more claims and by dearer ones; negative for a saving; NULL without costs, and for a share
    sentences AS sentence  -- The findings in plain words
FROM ranked WHERE place = 1;
