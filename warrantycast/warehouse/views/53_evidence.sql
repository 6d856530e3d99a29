-- Each alert as it stands now, with the close that it is from.
CREATE VIEW store.current_alerts AS
SELECT close_id, as_of, alert.*
FROM main.alerts AS alert
JOIN (SELECT alert_id, max(as_of) AS as_of FROM store.alerts JOIN store.latest_closes USING (close_id) GROUP BY ALL) USING (alert_id)
JOIN store.latest_closes USING (as_of);

-- For each alert that is confined to some units: the lines whose attributes tell whether they are among them.
CREATE VIEW store.driver_lines AS
WITH named AS (
    SELECT alert_id, driver, attribute, value, count(*) OVER (PARTITION BY alert_id, driver) AS size
    FROM store.alert_drivers SEMI JOIN (FROM store.current_alerts WHERE confined) USING (close_id, alert_id)
    WHERE basis <> 'share'
),
by_driver AS (
    SELECT
        alert_id, line_id,
        count(*) FILTER (WHERE own.value = named.value) = size AS matches,
        bool_or(own.value <> named.value) AS differs
    FROM named JOIN store.attribute_values AS own USING (attribute)
    GROUP BY alert_id, line_id, driver, size
)
SELECT alert_id, line_id, bool_or(matches) AS is_own
FROM by_driver JOIN (SELECT alert_id, count(DISTINCT driver) AS drivers FROM named GROUP BY ALL) USING (alert_id)
GROUP BY alert_id, line_id, drivers
HAVING bool_or(matches) OR count(*) FILTER (WHERE differs) = drivers;

-- The units that a standing alert of a worse rate is about, less those with a fix that worked: one row per alert and serial still in warranty after the latest close. Empty where the sales have no serials.
CREATE VIEW units_at_risk AS
WITH units AS (
    SELECT
        alert.alert_id, alert.as_of, alert.confined, unit.*, fix.axis AS fix_axis, fix.from_month AS fixed_from,
        CASE alert.axis WHEN 'production' THEN unit.production_month ELSE unit.sale_month END AS lot,
        coalesce(unit.warranty_months, lots.stated_months, lots.warranty_months) AS sold_months,
        CASE
            WHEN cover.warranty_months > lots.shortest_months THEN greatest(cover.warranty_months, sold_months)
            ELSE coalesce(cover.warranty_months, sold_months)
        END AS covered_months
    FROM store.current_alerts AS alert
    JOIN store.serials AS unit ON unit.product = alert.product
    JOIN store.lots ON lots.close_id = alert.close_id AND lots.product = unit.product AND lots.month = unit.sale_month
    LEFT JOIN (
        SELECT DISTINCT close_id, product, cover, unnest([failure_mode, cover || ' cover']) AS failure_mode FROM store.cover_modes
    ) AS covered
        ON covered.close_id = alert.close_id AND covered.product = alert.product AND covered.failure_mode = alert.failure_mode
    LEFT JOIN store.cover_lots AS cover
        ON cover.close_id = alert.close_id AND cover.product = alert.product AND cover.cover = covered.cover
        AND cover.month = unit.sale_month
    LEFT JOIN store.fixes AS fix ON fix.close_id = alert.close_id AND fix.alert_id = alert.alert_id AND fix.verdict = 'worked'
    WHERE alert.direction = 'degraded' AND alert.status <> 'resolved' AND CASE
        WHEN alert.kind = 'age' THEN coalesce(date_diff('month', unit.sale_month, alert.as_of) < alert.oldest_age, true)
        WHEN alert.axis = 'failure' THEN alert.through_month IS NULL
        ELSE coalesce(lot BETWEEN alert.from_month AND coalesce(alert.through_month, lot), unit.sale_month >= alert.from_month)
    END
),
claimed AS (
    SELECT sale_line_id AS line_id, alert_id, sum(quantity)::BIGINT AS claims
    FROM store.dated_claims JOIN store.current_alerts USING (product)
    WHERE taken_as IS NULL AND report_month <= as_of
    GROUP BY ALL
),
retired AS (SELECT product, ltrim(upper(serial), '0') AS code, max(retired_month) AS month FROM retirements GROUP BY ALL)
SELECT
    alert_id,  -- Alert
    serial,  -- The unit's serial number
    units.product,  -- Product
    sale_month,  -- Month of sale
    production_month,  -- Month of production; NULL when not known
    (sale_month + to_months(covered_months::INTEGER))::DATE AS warranty_ends,  -- Month in which its cover for the alert's failure mode ends, by age alone
    coalesce(claimed.claims, 0) AS claims,  -- Claims that it has made so far, of any failure mode
    lot IS NOT NULL AND (is_own IS NOT NULL OR NOT confined) AS is_certain  -- False when it lacks the production date or attribute that would tell, so that it only may be affected
FROM units
LEFT JOIN store.driver_lines USING (alert_id, line_id)
LEFT JOIN claimed USING (alert_id, line_id)
LEFT JOIN retired ON retired.product = units.product AND code = ltrim(upper(serial), '0')
WHERE date_diff('month', sale_month, as_of) < covered_months
    AND is_own IS NOT false
    AND fix_axis IS DISTINCT FROM 'failure'
    AND (CASE fix_axis WHEN 'production' THEN production_month ELSE sale_month END >= fixed_from) IS NOT true
    AND (retired.month BETWEEN sale_month AND as_of) IS NOT true
    AND (claimed.claims IS NULL OR units.product NOT IN (SELECT product FROM store.products WHERE NOT repeat_claims));
