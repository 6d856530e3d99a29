-- The name that results carry, for each spelling.
CREATE VIEW store.spelled AS
SELECT subject, spelling, name FROM store.spellings JOIN store.names USING (subject, key);

-- The spellings of the products that there are. A claim or a retirement alone does not make a product.
CREATE VIEW store.known_products AS
SELECT product FROM store.lines WHERE kind NOT IN ('claims', 'retirements') UNION SELECT product FROM store.entries;

-- The units that stand, under their product's name.
CREATE VIEW store.units AS
SELECT kind, spelled.name AS product, day AS month, sum(quantity)::BIGINT AS units
FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
WHERE kind NOT IN ('claims', 'retirements') AND outcome = 'taken'
GROUP BY ALL;

-- The lines of sales and production that stand.
CREATE VIEW store.unit_lines AS
SELECT
    line_id,
    kind,
    spelled.name AS product,
    day AS month,
    CASE kind WHEN 'sales' THEN date_trunc('month', coalesce(production_date, found_production_date))::DATE ELSE day END
        AS production_month,
    serial,
    quantity AS units
FROM store.lines JOIN store.spelled ON subject = 'product' AND spelling = product
WHERE kind IN ('sales', 'production') AND outcome = 'taken';

-- For the products without a production file, of whose units sold 95% or more have a production date.
CREATE VIEW store.sales_by_production_month AS
SELECT product, month, production_month, units::BIGINT AS units
FROM (
    SELECT product, kind, month, production_month, sum(units) AS units, sum(greatest(units, 0)) AS sold
    FROM store.unit_lines
    GROUP BY ALL
)
WINDOW own AS (PARTITION BY product)
QUALIFY production_month IS NOT NULL AND bool_and(kind = 'sales') OVER own
    AND sum(sold) FILTER (WHERE production_month IS NOT NULL) OVER own >= 0.95 * sum(sold) OVER own;

-- The line that stands for each claim or counted cell. One with a foreign line has no cost until it has its rate.
CREATE VIEW store.claim_lines AS
SELECT * REPLACE (
    coalesce(found_sale_date, sale_date) AS sale_date,
    coalesce(production_date, found_production_date) AS production_date,
    CASE WHEN mixes_currencies IS NULL THEN coalesce(merged_cost, cost) ELSE converted_cost END AS cost,
    CASE WHEN claim_id IS NULL THEN quantity - coalesce(reversed, 0) ELSE 1 END AS quantity
), CASE WHEN mixes_currencies THEN converted_cost ELSE coalesce(merged_cost, lines.cost) END AS original_cost
FROM store.lines
WHERE kind = 'claims' AND outcome = 'taken' AND (quantity > 0 OR claim_id IS NOT NULL);

-- Claims under their names and months. A counted cell is split where a part of it came late.
CREATE VIEW store.dated_claims AS
SELECT
    products.name AS product,
    date_trunc('month', sale_date)::DATE AS sale_month,
    date_trunc('month', day)::DATE AS claim_month,
    coalesce(late.report_month, date_trunc('month', coalesce(report_date, day))::DATE) AS report_month,
    date_trunc('month', production_date)::DATE AS production_month,
    coalesce(modes.name, 'unspecified') AS failure_mode,
    coalesce(late.quantity, line.quantity) AS quantity,
    cost * coalesce(late.quantity / line.quantity, 1) AS cost,
    claim_id,
    serial,
    usage,
    line_id,
    claim_type,
    taken_as,
    campaign,
    file_id,
    sheet,
    source_row,
    found_months,
    is_length_known,
    sale_line_id,
    coalesce(late.quantity / line.quantity, 1) AS share_of_line,
    original_cost * share_of_line AS original_cost,
    CASE WHEN NOT mixes_currencies THEN foreign_currency END AS currency,
    CASE WHEN mixes_currencies IS NOT true THEN coalesce(foreign_currency, line.currency) END AS stated_currency
FROM store.claim_lines AS line
JOIN (FROM store.spelled WHERE subject = 'product') AS products ON products.spelling = line.product
LEFT JOIN (FROM store.spelled WHERE subject = 'failure_mode') AS modes ON modes.spelling = line.failure_mode
LEFT JOIN store.late_claims AS late USING (line_id);

-- Each claim against the lots of each close. Always filter on one close_id.
CREATE VIEW store.placed_claims AS
SELECT
    closes.close_id,
    closes.as_of,
    claim.*,
    covered.cover,
    least(found_months, coalesce(lot.longest_months, lot.warranty_months)) AS sold_months,
    CASE
        WHEN cover_lot.warranty_months > lot.shortest_months THEN greatest(cover_lot.warranty_months, sold_months)
        ELSE coalesce(cover_lot.warranty_months, sold_months)
    END AS covered_months,
    date_diff('month', sale_month, claim_month) - covered_months AS months_past,
    CASE
        WHEN taken_as IS NOT NULL THEN taken_as
        WHEN coalesce(CASE WHEN sale_month IS NULL THEN failed.units_in_warranty ELSE lot.units END, 0) = 0
            THEN 'outside sales record'
        WHEN months_past > 0 THEN 'past warranty'
        WHEN NOT failed.observed THEN 'outside claims record'
        WHEN line_id IN (FROM store.past_usage_limit) THEN 'past usage limit'
        ELSE 'counted'
    END AS standing
FROM store.dated_claims AS claim
CROSS JOIN (SELECT close_id, as_of FROM store.closes UNION ALL SELECT 0, NULL) AS closes
LEFT JOIN store.lots AS lot
    ON lot.close_id = closes.close_id AND lot.product = claim.product AND lot.month = sale_month
LEFT JOIN store.lots AS failed
    ON failed.close_id = closes.close_id AND failed.product = claim.product AND failed.month = claim_month
LEFT JOIN store.cover_modes AS covered
    ON covered.close_id = closes.close_id AND covered.product = claim.product AND covered.failure_mode = claim.failure_mode
LEFT JOIN store.cover_lots AS cover_lot
    ON cover_lot.close_id = closes.close_id AND cover_lot.product = claim.product AND cover_lot.cover = covered.cover
    AND cover_lot.month = sale_month;

-- For the close being written: the claims reported by its month, on its products. Always filter on its close_id.
CREATE VIEW store.known_claims AS
SELECT * FROM store.placed_claims SEMI JOIN store.lots USING (close_id, product)
WHERE report_month <= as_of;

-- Units sold, as the inbox stands now: one row per product and month.
CREATE VIEW sales AS
SELECT
    product,  -- Product
    month,  -- Month of sale
    units  -- Units sold less units returned; negative when more came back than were sold
FROM store.units WHERE kind = 'sales';

-- Units made or shipped, as the inbox stands now: one row per product and month.
CREATE VIEW production AS
SELECT
    product,  -- Product
    month,  -- Month of production or shipment
    units  -- Units made or shipped. Without a production file, those sold so far, by the production dates of the sales
FROM (
    SELECT product, month, units FROM store.units WHERE kind = 'production'
    UNION ALL SELECT product, production_month, sum(units)::BIGINT FROM store.sales_by_production_month GROUP BY ALL
);

-- Planned sales, as the inbox stands now: one row per product and month.
CREATE VIEW sales_plan AS
SELECT
    product,  -- Product
    month,  -- Month planned
    units  -- Units planned
FROM store.units WHERE kind = 'sales_plan';

-- Claims as the inbox stands now: one row per claim, or per counted cell of a table of counts. Each attribute that the settings list is a further column.
CREATE VIEW claims AS
SELECT
    product,  -- Product
    sale_month,  -- Month of sale; NULL for an untraced claim
    claim_month,  -- Month of the failure or repair
    report_month,  -- Month of its report date; else the claim month, or the first close that saw it if it came later
    production_month,  -- Month of production; NULL when neither the claim nor its serial gives it
    failure_mode,  -- Failure mode; 'unspecified' when not given
    quantity,  -- Claims that the row stands for
    cost,  -- Cost of all of them together, in the workspace's currency; NULL when not given
    standing,  -- 'counted', or why the estimates leave it out: 'campaign', 'goodwill', 'pre-delivery', 'past warranty', 'past usage limit', 'outside sales record' or 'outside claims record'
    claim_id,  -- The claim's id; NULL when not given
    serial,  -- The unit's serial number; NULL when not given
    files.name AS source_file,  -- File, as the files view names it
    sheet AS source_sheet,  -- Sheet of the workbook; NULL for other files
    source_row,  -- Row in that file or sheet
    usage,  -- Odometer or hour meter at the failure, as given; NULL when not given
    claim_type,  -- Its type as the file gives it; NULL when not given
    campaign,  -- The declared campaign that it belongs to; NULL for any other claim
    original_cost,  -- The cost before it was converted; the same as cost for a claim whose lines are in several currencies
    stated_currency AS currency,  -- The currency of original_cost; NULL when not given, or when there are several
    paid_date,  -- Date of its latest payment; NULL when not given
    coalesce(unpaid * share_of_line, CASE WHEN cost IS NOT NULL THEN 0 END) AS unpaid,  -- The part of the cost that is still to be paid
    recovery * share_of_line AS recovery,  -- Recovered from suppliers, in the workspace's currency, and not taken off the cost; NULL when nothing is
    plant,  -- Plant. Like each attribute, it is the claim's own, else that of its serial's sale or production, else NULL
    line,  -- Production line
    supplier,  -- Supplier
    part,  -- Part
    batch,  -- Batch
    firmware,  -- Version of the firmware
    dealer,  -- Dealer
    region,  -- Region
    country,  -- Country
    channel,  -- Sales channel
    attributes.* EXCLUDE (line_id, plant, line, supplier, part, batch, firmware, dealer, region, country, channel)
FROM store.placed_claims AS claim
JOIN (SELECT file_id, name FROM store.files) AS files USING (file_id)
LEFT JOIN store.line_attributes AS attributes USING (line_id)
LEFT JOIN (
    SELECT line_id, max(paid_date) AS paid_date, sum(amount) FILTER (WHERE is_unpaid) AS unpaid FROM store.claim_amounts
    WHERE is_unpaid OR paid_date IS NOT NULL
    GROUP BY line_id
) USING (line_id)
LEFT JOIN (SELECT line_id, sum(amount) AS recovery FROM store.recoveries GROUP BY line_id) USING (line_id)
WHERE close_id = 0;

-- What suppliers gave back on the claims, as the inbox stands now: one row per recovery.
CREATE VIEW recoveries AS
SELECT
    spelled.name AS product,  -- Product
    claim_id,  -- The claim's id; NULL when not given
    date_trunc('month', day)::DATE AS claim_month,  -- Month of the failure or repair
    own.recovery_date,  -- Date of the recovery; NULL when not given
    amount,  -- Amount, in the workspace's currency
    original_amount,  -- The amount before it was converted
    own.currency,  -- The currency of original_amount; NULL for the workspace's
    files.name AS source_file,  -- File, as the files view names it
    own.sheet AS source_sheet,  -- Sheet of the workbook; NULL for other files
    own.source_row  -- Row in that file or sheet
FROM store.recoveries AS own
JOIN store.lines USING (line_id)
JOIN store.spelled ON subject = 'product' AND spelling = product
JOIN store.files ON files.file_id = own.file_id;

-- The retirements of units that had failed, where a unit that fails is gone.
CREATE VIEW store.retired_by_claim AS
SELECT line_id
FROM store.lines AS retired
JOIN store.spelled ON subject = 'product' AND spelling = retired.product
SEMI JOIN store.dated_claims AS claim
    ON claim.product = spelled.name AND ltrim(upper(claim.serial), '0') = ltrim(upper(retired.serial), '0')
    AND claim.taken_as IS NULL AND claim_month <= day AND claim_month >= date_trunc('month', coalesce(found_sale_date, sale_date, claim_month))
WHERE kind = 'retirements' AND outcome = 'taken' AND retired.quantity = 1
    AND spelled.name IN (SELECT product FROM store.products WHERE NOT repeat_claims);

-- Units that left the field without a claim, as the inbox stands now: one row per row of the files.
CREATE VIEW retirements AS
SELECT
    spelled.name AS product,  -- Product
    date_trunc('month', coalesce(found_sale_date, sale_date))::DATE AS sale_month,  -- Month of sale; NULL when neither the row nor its serial gives it
    date_trunc('month', day)::DATE AS retired_month,  -- Month in which the units left
    quantity,  -- Units that left
    serial,  -- The unit's serial number; NULL when not given
    line_id IN (FROM store.retired_by_claim) AS left_by_claim,  -- Whether a claim had already taken this unit out of the field, so that the row is not counted again
    files.name AS source_file,  -- File, as the files view names it
    sheet AS source_sheet,  -- Sheet of the workbook; NULL for other files
    source_row  -- Row in that file or sheet
FROM store.lines
JOIN store.spelled ON subject = 'product' AND spelling = product
JOIN store.files USING (file_id)
WHERE kind = 'retirements' AND outcome = 'taken' AND quantity > 0;

-- One row per product known from the inbox, with the products file's terms over those of the settings.
CREATE VIEW products AS
SELECT
    product,  -- Product
    family,  -- Family; NULL when it has none
    warranty_months,  -- Warranty length of its latest lot; NULL when none is given
    unit_cost,  -- Stated cost of one claim; NULL when none is given
    coalesce(policy, 'free') AS policy,  -- 'free', 'pro-rata' or 'mixed'
    free_months,  -- Months of free replacement under a mixed policy
    predecessor,  -- Product that it replaces
    discontinued,  -- Whether no future sales are forecast
    repeat_claims,  -- Whether a unit stays in the field after a claim
    nullif(usage_limit, 0) AS usage_limit  -- Usage at which the warranty of its latest lot ends; NULL when it has none
FROM store.products;

-- What is expected of each component before any test: one row per product and component.
CREATE VIEW components AS
SELECT
    spelled.name AS product,  -- Product
    component,  -- Component
    failure_mode,  -- The claims' failure mode that is this component's; NULL for its own name
    mission_hours,  -- Mission time in hours
    mission_months,  -- Mission time in months
    reliability,  -- Expected share that survives the mission
    reliability_p05,  -- Its 5th percentile
    reliability_p95,  -- Its 95th percentile
    failure_rate,  -- Predicted failures per million hours
    improvement,  -- Factor by which the predicted rate may be too high
    prior_tested,  -- The prior, as a number of units tested
    prior_survived,  -- The prior, as the number of them that survived
    files.name AS source_file,  -- File, as the files view names it
    source_row  -- Row in that file
FROM store.entries
JOIN store.spelled ON subject = 'product' AND spelling = product
JOIN store.files USING (file_id)
WHERE kind = 'components' AND NOT superseded;

-- One row per test of a component.
CREATE VIEW component_tests AS
SELECT
    spelled.name AS product,  -- Product
    component,  -- Component
    date_trunc('month', test_date)::DATE AS test_month,  -- Month of the test
    stage,  -- Stage of development
    tested,  -- Units tested
    hours,  -- Hours on test, over all units
    failed,  -- Units that failed
    survived,  -- Units that survived
    files.name AS source_file,  -- File, as the files view names it
    source_row  -- Row in that file
FROM store.entries
JOIN store.spelled ON subject = 'product' AND spelling = product
JOIN store.files USING (file_id)
WHERE kind = 'component_tests' AND NOT superseded;
